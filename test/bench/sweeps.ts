import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execute, peakMegabytes, report, scratch, waykeeper } from "./measure.js";

const into = (file, ...more) => [
  "sweep",
  file,
  "--out",
  mkdtempSync(join(scratch, "sweep-")),
  ...more,
];

export function sweep() {
  const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
  const seconds = (jobs, ...more) =>
    execute(waykeeper(into("examples/sweep.yaml", "--jobs", jobs, ...more))).seconds;
  report("examples/sweep.yaml", `${seconds("2").toFixed(1)} s`);
  const ratio = median(
    [1, 2, 3].map(
      () => seconds("1", "--instructions", "3M") / seconds("2", "--instructions", "3M"),
    ),
  );
  report(
    "The same at twice the length, on two cores against one",
    `${ratio.toFixed(2)} times as fast`,
    "1.8",
    ratio >= 1.8,
  );

  const [small, large] = [500, 5000].map((count) => {
    const file = join(scratch, `grid-${count}.json`);
    const seeds = Array.from({ length: count / 4 }, (_, i) => i);
    const grid = {
      policy: ["lru", "ucp"],
      instructions: 5000,
      epoch: 500,
      sweep: { mixes: [["loop", "stream"]], seeds },
    };
    writeFileSync(file, JSON.stringify(grid));
    return peakMegabytes(into(file));
  });
  const growth = large / small;
  report(
    "Peak memory of 5,000 runs, against 500",
    `${growth.toFixed(2)} times ${small.toFixed(0)} MB`,
    "under 1.1",
    growth < 1.1,
  );
}
