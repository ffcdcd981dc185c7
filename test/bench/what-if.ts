// How far `replay --what-if` is from simulating `ucp`, given a log made under `lru`.
import { join } from "node:path";
import { execute, waykeeper } from "./measure.js";
import { specTraces } from "./spec.js";

const FOURS = [
  [0, 1, 4, 6],
  [1, 4, 5, 6],
  [0, 2, 3, 4],
];

/** Models of the cost of a miss were compared on these, and on the traces. */
const SEEN = `zipf stencil sort stream, loop stream, btree uniform, hash-join spmv, pointer-chase bfs,
  matmul zipf-reuse loop btree, uniform stencil, zipf pointer-chase, stencil stream, btree stream,
  zipf uniform, loop hash-join, sort bfs, spmv zipf-reuse, pointer-chase uniform, matmul stencil,
  btree loop spmv stream, uniform hash-join bfs sort, zipf pointer-chase stencil matmul, loop zipf`;

/** These were run only once the model was chosen. */
const UNSEEN = `bfs stream, loop uniform, stencil btree, sort zipf, hash-join pointer-chase, spmv uniform,
  zipf-reuse stream, matmul bfs, stencil hash-join zipf-reuse uniform, loop sort zipf spmv,
  btree bfs matmul pointer-chase, stream uniform stencil loop`;

const mixesOf = (list: string, flagsOf: (name: string) => string[]) =>
  list.split(",").map((mix) => mix.trim().split(" ").flatMap(flagsOf));

const workloads = (list: string) => mixesOf(list, (name) => ["--workload", name]);

/** Traces with registers and branches. They are short, so the caches and the epochs are small. */
const SEEN_TRACES = "spmv lbm, tree libquantum, hash xzenc, bzip2 unbwt, hash mcfinit sort lbm";
const UNSEEN_TRACES = "spmv hash, tree lbm, sqlite mcfinit, xzenc libquantum, spmv tree bzip2 lbm";
const SMALL = "--set l2.size=64KiB --set llc.size=512KiB --instructions 2M --epoch 250k".split(" ");

export function mixSets(data?: string): [string, string[][]][] {
  const spec = specTraces(data ?? "");
  const pairs = spec.flatMap((_, a) => [...spec.keys()].slice(a + 1).map((b) => [a, b]));
  const traces = [...pairs, ...FOURS].map((mix) => mix.flatMap((i) => spec[i]));
  const traceOf = (name: string) => [
    "--trace",
    join(data ?? "", "timing", `${name}.champsimtrace.xz`),
  ];
  const champsim = (list: string) =>
    data ? mixesOf(list, traceOf).map((mix) => [...mix, ...SMALL]) : [];
  return [
    ["Ramulator's traces", data ? traces : []],
    ["built-in workloads", workloads(SEEN)],
    ["unseen built-in mixes", workloads(UNSEEN)],
    ["ChampSim traces", champsim(SEEN_TRACES)],
    ["unseen ChampSim traces", champsim(UNSEEN_TRACES)],
  ];
}

export function errorsOn(mixes: string[][], log: string) {
  const json = (...args: string[]) => JSON.parse(execute(waykeeper([...args, "--json"])).stdout);
  const errors = { ipc: [], logged: [], misses: [], energy: [] };
  for (const mix of mixes) {
    const [lru, ucp] = [json("run", ...mix, "--log", log), json("run", ...mix, "--policy", "ucp")];
    const { estimate } = json("replay", log, "--policy", "ucp", "--what-if");
    const error = (result, of) => Math.abs(of(result) / of(ucp) - 1);
    for (const core of ucp.cores.keys()) {
      errors.ipc.push(error(estimate, ({ cores }) => cores[core].ipc));
      errors.logged.push(error(lru, ({ cores }) => cores[core].ipc));
    }
    errors.misses.push(error(estimate, ({ memory }) => memory.reads));
    errors.energy.push(error(estimate, ({ energy }) => energy.joules));
  }
  return errors;
}
