import { execute, peakMegabytes, report, sideBySide, waykeeper } from "./measure.js";
import { prepareTraces } from "./traces.js";

const random = (size, instructions) => [
  "--workload",
  `uniform:size=${size},gap=0`,
  "--instructions",
  instructions,
];

export async function profile() {
  const { din, gzipped, tenfold } = await prepareTraces();
  for (const [name, input] of [
    ["the din trace", ["--trace", din]],
    ["stencil", ["--workload", "stencil", "--instructions", "100M"]],
    ["spmv", ["--workload", "spmv", "--instructions", "100M"]],
    ["random lines of 4 MiB", random("4MiB", "20M")],
    ["random lines of 64 MiB", random("64MiB", "20M")],
  ]) {
    const { references } = JSON.parse(execute(waykeeper(["profile", ...input, "--json"])).stdout);
    const [profiled, simulated] = sideBySide(3, [
      waykeeper(["profile", ...input]),
      waykeeper(["run", ...input]),
    ]);
    const rate = references / profiled / 1e6;
    const figure = `${rate.toFixed(1)} M data references/s, ${(simulated / profiled).toFixed(2)} times as fast as one run`;
    report(`An exact profile of ${name}`, figure, "5 M", rate >= 5);
  }
  const [once, tenTimes] = [gzipped, tenfold].map((trace) =>
    peakMegabytes(["profile", "--trace", trace]),
  );
  const growth = tenTimes / once;
  report(
    "Its peak memory at ten times the length",
    `${growth.toFixed(2)} times ${once.toFixed(0)} MB`,
    "under 1.1",
    growth < 1.1,
  );
  const [small, large] = ["1M", "4M"].map((lines) =>
    peakMegabytes(["profile", "--workload", "stream:gap=0", "--instructions", lines]),
  );
  report(
    "Its memory for each further line of footprint",
    `${((large - small) / 3).toFixed(0)} bytes`,
  );
}
