import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { findChromium, launch, open } from "../support/browser.js";
import { execute, peakMegabytes, report, scratch, sideBySide, waykeeper } from "./measure.js";
import { errorsOn, mixSets } from "./what-if.js";

export const logParts = {
  replay() {
    const [short, long] = [20_000, 200_000].map((epochs) => {
      const log = join(scratch, `${epochs}.jsonl`);
      execute(
        waykeeper([
          "run",
          "--policy",
          "ucp",
          "--epoch",
          "500",
          "--epochs",
          `${epochs}`,
          "--log",
          log,
        ]),
      );
      return log;
    });
    const parseOnly = `for await (const line of (await (await import("node:fs/promises")).open(process.argv[1])).readLines()) JSON.parse(line)`;
    const parsing = {
      program: process.execPath,
      args: ["--input-type=module", "-e", parseOnly, long],
    };
    const [ours, bare] = sideBySide(3, [waykeeper(["replay", long]), parsing]);
    const figure = `${Math.round(200_000 / ours)} epochs/s, ${(ours / bare).toFixed(2)} times as long as parsing its lines`;
    report("replay of a four-core ucp log", figure, "10,000", ours <= 20);
    for (const flags of [[], ["--what-if"]]) {
      const [once, tenTimes] = [short, long].map((log) =>
        peakMegabytes(["replay", log, "--json", ...flags]),
      );
      const growth = `${tenTimes.toFixed(0)} MB, ${(tenTimes / once).toFixed(2)} times`;
      report(
        `Peak memory of replay --json ${flags} at ten times the length`,
        growth,
        "under 1.1",
        tenTimes < 1.1 * once,
      );
    }
  },

  async report() {
    const pageOf = (epochs) => {
      const [log, page] = ["jsonl", "html"].map((ending) => join(scratch, `${epochs}.${ending}`));
      execute(
        waykeeper([
          "run",
          "--policy",
          "way-alloc",
          "--epoch",
          "200",
          "--epochs",
          `${epochs}`,
          "--log",
          log,
        ]),
      );
      const startedAt = performance.now();
      const peak = peakMegabytes(["report", log, "-o", page]);
      rmSync(log);
      return { page, peak, seconds: (performance.now() - startedAt) / 1000 };
    };
    const [tiny, short, long] = [10, 100_000, 1_000_000].map(pageOf);
    const size = statSync(long.page).size / 1e6;
    report(
      "A page of a million epochs on four cores",
      `${size.toFixed(1)} MB, made in ${long.seconds.toFixed(0)} s`,
      "under 5 MB",
      size < 5,
    );
    const growth = long.peak / short.peak;
    report(
      "Its peak memory, against a tenth of the length",
      `${long.peak.toFixed(0)} MB, ${growth.toFixed(2)} times`,
      "under 1.1",
      growth < 1.1,
    );
    if (!findChromium()) return report("Opening it", "skipped; it needs Chromium");
    const browser = await launch(findChromium());
    const rounds = [];
    for (let round = 0; round < 5; round++)
      rounds.push([
        (await open(browser, tiny.page)).seconds,
        (await open(browser, long.page)).seconds,
      ]);
    await browser.close();
    const [few, many] = [0, 1].map((i) => rounds.map((round) => round[i]).sort((a, b) => a - b)[2]);
    report(
      "Opening it",
      `${many.toFixed(2)} s, ${(many / few).toFixed(1)} times a page of ten epochs`,
      "about 1 s",
      many < 1.5,
    );
  },

  "what-if-speed"() {
    const log = join(scratch, "lru.jsonl");
    for (const instructions of ["15M", "200M"]) {
      execute(waykeeper(["run", "--instructions", instructions, "--log", log]));
      const [estimate] = sideBySide(5, [
        waykeeper(["replay", log, "--policy", "ucp", "--what-if"]),
      ]);
      const { seconds } = execute(
        waykeeper(["run", "--instructions", instructions, "--policy", "ucp"]),
      );
      const figure = `${(seconds / estimate).toFixed(0)} times as fast, ${estimate.toFixed(2)} s against ${seconds.toFixed(0)} s`;
      report(
        `--what-if on the built-in mix, ${instructions} instructions a core`,
        figure,
        "100",
        seconds >= 100 * estimate,
      );
    }
  },

  "what-if-error"() {
    const mean = (errors) => (100 * errors.reduce((a, b) => a + b)) / errors.length;
    for (const [name, mixes] of mixSets(process.env.WAYKEEPER_DATA)) {
      if (mixes.length === 0) {
        report(`--what-if on ${name}`, "skipped; set WAYKEEPER_DATA");
        continue;
      }
      const errors = errorsOn(mixes, join(scratch, "lru.jsonl"));
      const means = Object.entries(errors).map(
        ([figure, each]) => `${figure} ${mean(each).toFixed(1)}%`,
      );
      const worst = `worst IPC ${(100 * Math.max(...errors.ipc)).toFixed(1)}%`;
      report(
        `Error of --what-if on ${name}, ${mixes.length} mixes`,
        `${means.join(", ")}, ${worst}`,
        "3%",
        mean(errors.ipc) <= 3,
      );
    }
  },
};
