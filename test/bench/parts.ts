import { join } from "node:path";
import { report, sideBySide, waykeeper } from "./measure.js";

const OWN = join(import.meta.dirname, "../support/srrip.ts");

export const customParts = {
  "custom-hardware"() {
    for (const [name, inputs] of [
      ["the built-in mix", []],
      [
        "the built-in mix with no private caches",
        ["--machine", "llc-only", "--instructions", "500k"],
      ],
    ]) {
      const runs = ["srrip", OWN].map((policy) =>
        waykeeper(["run", ...inputs, "--policy", policy, "--json"]),
      );
      const [builtIn, own] = sideBySide(5, runs);
      const share = (100 * builtIn) / own;
      report(
        `SRRIP from a user's file, on ${name}`,
        `${share.toFixed(0)}% of the built-in one's speed`,
        "80%",
        share >= 80,
      );
    }
  },
};
