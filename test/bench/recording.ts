import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../../hw/tables/random.js";
import { prose } from "../../src/inputs/suite/generators.js";
import { report, scratch, sideBySide, waykeeper } from "./measure.js";

const [RECORDED, SKIPPED] = [100e6, 1000e6];

export const recordingParts = {
  record() {
    const text = join(scratch, "text");
    writeFileSync(text, prose(150_000, 30_000)(new Random(1)));
    for (const program of [
      ["xz", "-6", "-T1", "-c", text],
      ["bzip2", "-9", "-c", text],
    ]) {
      const record = (skip, instructions) =>
        waykeeper([
          ...["record", "-o", join(scratch, "recorded.wkt")],
          ...["--skip", `${skip}`, "--instructions", `${instructions}`, "--", ...program],
        ]);
      const [recording, skipping] = sideBySide(3, [record(0, RECORDED), record(SKIPPED, 1)]);
      for (const [what, rate, target] of [
        ["Recording", RECORDED / recording / 1e6, 15],
        ["Skipping", SKIPPED / skipping / 1e6, 100],
      ]) {
        const figure = `${rate.toFixed(0)} M instructions/s`;
        report(`${what} ${program[0]}`, figure, `${target}`, rate >= target);
      }
    }
  },
};
