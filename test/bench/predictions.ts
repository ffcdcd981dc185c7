// The errors of the analytic models, as docs/claims.md gives them.
import { execute, report, waykeeper } from "./measure.js";
import { specTraces } from "./spec.js";

const KERNELS = ["matmul", "stencil", "hash-join", "bfs", "btree", "sort", "spmv"];
const LOOPS = ["stencil:size=2MiB", "spmv:size=2MiB", "kmeans:size=1MiB", "matmul:size=192KiB"];

const json = (args) => JSON.parse(execute(waykeeper([...args, "--verify", "--json"])).stdout);
const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const pairsOf = (list) => list.flatMap((a, i) => list.slice(i + 1).map((b) => [...a, ...b]));

function errorsOf(cases: { label: string; error: number | null }[]) {
  const sorted = cases
    .filter(({ error }) => error !== null)
    .sort((a, b) => Math.abs(a.error) - Math.abs(b.error));
  const sizes = sorted.map(({ error }) => Math.abs(error));
  const worst = sorted.at(-1);
  return `mean ${percent(mean(sizes))}, median ${percent(sizes[sizes.length >> 1])}, worst ${percent(worst.error)} (${worst.label})`;
}

const verified = (label, args) =>
  json(["predict", ...args]).rows.map(({ name = "", error }) => ({
    label: `${name} ${label}`,
    error,
  }));

function programSets() {
  const folder = process.env.WAYKEEPER_DATA;
  if (!folder) console.log("Without WAYKEEPER_DATA, the SPEC traces are left out.");
  return [
    [
      "kernels",
      KERNELS.map((id) => ["--workload", id]),
      ["--warmup", "2M", "--instructions", "4M"],
    ],
    ...(folder ? [["SPEC", specTraces(folder), ["--instructions", "100M"]]] : []),
  ];
}

export const predictionParts = {
  "contention-error"() {
    for (const [name, programs, length] of programSets()) {
      for (const model of ["foa", "sdc", "prob", "aggregated-rd"]) {
        const machine = `examples/claims/${model === "aggregated-rd" ? model : "chandra"}.yaml`;
        const cases = pairsOf(programs).flatMap((pair) =>
          verified(`in ${pair[1].split("/").at(-1)} + ${pair[3].split("/").at(-1)}`, [
            model,
            machine,
            ...pair,
            ...length,
          ]),
        );
        report(`${model} on 21 pairs of ${name}`, errorsOf(cases));
      }
    }
  },

  "hierarchy-error"() {
    for (const model of ["hierarchy-scan", "uniform-step-optimum"]) {
      report(
        model,
        errorsOf(
          KERNELS.flatMap((id) =>
            verified(`of ${id}`, [model, "--workload", id, "--instructions", "10M"]),
          ),
        ),
      );
    }
    for (const model of ["tiled-amat", "l2-llc-split"]) {
      const flags = ["--machine", "wu-yeung", "--instructions", "600k"];
      report(
        model,
        errorsOf(
          LOOPS.flatMap((loop) =>
            verified(`of ${loop}`, [model, "--workload", `${loop},threads=16`, ...flags]),
          ),
        ),
      );
    }
  },

  "scaling-error"() {
    const over = (model) =>
      LOOPS.map(
        (loop) =>
          json([
            "predict",
            model,
            "--machine",
            "wu-yeung",
            "--set",
            "llc.size=1MiB",
            "--workload",
            loop,
          ]).summary,
      );
    for (const model of [
      "reference-groups",
      "reference-groups:form=split",
      "reference-groups:scale=4",
      "mpki-prediction",
      "mpki-prediction:scale=4",
      "c-core",
      "c-share",
    ]) {
      const summaries = over(model);
      for (const key of Object.keys(summaries[0])) {
        const values = summaries.map((summary) => summary[key]);
        const each = values.map((value) => (value === null ? "none" : percent(value))).join(", ");
        report(
          `${model}, ${key}`,
          `${percent(mean(values.filter((value) => value !== null)))} (${each})`,
        );
      }
    }
  },

  "sampling-error"() {
    const programs = [...KERNELS, "zipf"].flatMap((id) => ["--workload", id]);
    for (const sample of [
      "lines",
      "lines:oneIn=128",
      "intervals",
      "intervals:skip=9.9M,prune=0.9",
    ]) {
      const args = ["profile", ...programs, "--instructions", "50M", "--sample", sample];
      const errors = json(args).programs.map(({ error }) => error);
      const [exact, sampled] = [args.slice(0, -2), args].map(
        (each) => execute(waykeeper(each)).seconds,
      );
      const of = (key) => errors.map((error) => error[key]);
      report(
        sample,
        `miss ratio off by ${percent(mean(of("meanError")))}, at most ${percent(Math.max(...of("worstError")))}; ` +
          `performance accuracy ${percent(mean(of("performanceAccuracy")))}; ${(exact / sampled).toFixed(1)} times as fast`,
      );
    }
  },
};
