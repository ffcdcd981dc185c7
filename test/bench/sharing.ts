// What the LLC's seams cost, and how its accesses scale with the cores.

import { lookahead } from "../../controllers/allocators/auction.js";
import { peekahead } from "../../controllers/allocators/peekahead.js";
import { Random } from "../../hw/tables/random.js";
import { report, sideBySide, waykeeper } from "./measure.js";
import { prepareTraces } from "./traces.js";

const [EPOCHS, ACCESSES] = [4, 2_000_000];

/** Nearly every load reaches the LLC, which has a way for each core, and half of them miss. */
function crowd(policy, cores, accesses) {
  const workload = ["--workload", `uniform:size=${4096 / cores}KiB,gap=1`];
  const machine = ["llc.ways=32", "l2=none", "l1d.size=1KiB"].flatMap((each) => ["--set", each]);
  const length = ["--epoch", `${accesses / EPOCHS} accesses`, "--epochs", `${EPOCHS}`];
  return waykeeper([
    "run",
    ...Array(cores).fill(workload).flat(),
    ...machine,
    ...length,
    "--policy",
    policy,
    "--json",
  ]);
}

export const sharingParts = {
  cores() {
    for (const policy of [
      "lru",
      "ucp",
      "vantage",
      "pipp",
      "prism",
      "set-classifier",
      "shadow-partition",
    ]) {
      const runs = [4, 32].flatMap((cores) => [
        crowd(policy, cores, ACCESSES),
        crowd(policy, cores, 1000),
      ]);
      const seconds = sideBySide(3, runs);
      // The short run has the time that it takes to start.
      const [few, many] = [0, 2].map((i) => (1e9 * (seconds[i] - seconds[i + 1])) / ACCESSES);
      const figure = `${(many / few).toFixed(2)} times that with 4, ${many.toFixed(0)} ns against ${few.toFixed(0)}`;
      report(`An LLC access under ${policy} with 32 cores`, figure, "at most 2", many <= 2 * few);
    }
  },

  async baseline() {
    const other = process.env.WAYKEEPER_BASELINE;
    if (!other)
      return report("Against another build", "none to compare with, set WAYKEEPER_BASELINE");
    const inputs = {
      "the built-in mix": [],
      "the trace": ["--trace", (await prepareTraces()).din],
    };
    for (const policy of ["lru", "ucp"]) {
      for (const [name, input] of Object.entries(inputs)) {
        const ours = waykeeper(["run", ...input, "--policy", policy, "--json"]);
        const [now, then] = sideBySide(7, [ours, { ...ours, args: ours.args.with(0, other) }]);
        report(
          `${policy} on ${name}`,
          `${(now / then).toFixed(2)} times as long as the other build`,
          "at most 1",
          now <= then,
        );
      }
    }
  },

  peekahead() {
    const random = new Random(1);
    const gains = Array.from({ length: 32 }, () =>
      Array.from({ length: 256 }, () => random.below(100)),
    );
    const [slow, fast] = [lookahead, peekahead].map((allocate) => {
      const startedAt = performance.now();
      for (let i = 0; i < 300; i++) allocate(gains);
      return performance.now() - startedAt;
    });
    report(
      "peekahead, for 32 cores and 256 units",
      `${(slow / fast).toFixed(1)} times as fast as lookahead`,
    );
  },
};
