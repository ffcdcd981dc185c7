import { map } from "rxjs";
import { evenSplit } from "../../allocators/even-split.js";
import { transferred } from "../../allocators/transfer.js";
import { definePolicy } from "../../definition/policy.js";
import { allocating } from "../../statecharts/allocating.js";
import { type Cpi, cpiOf, extremes, MAHROM } from "./extremes.js";

/** A core's latest CPI at each way count that it has had, by rising ways. */
export type Model = readonly { readonly ways: number; readonly cpi: number }[];

/** Linear between the points. Beyond them the nearest piece goes on, but never upwards with ways. */
export function estimate(model: Model, ways: number): number {
  const next = model.findIndex((point) => point.ways >= ways);
  const at = next < 0 ? model.length - 1 : Math.max(1, next);
  const [low, high] = [model[at - 1], model[at]];
  const slope = (high.cpi - low.cpi) / (high.ways - low.ways);
  const isBetween = ways > low.ways && ways < high.ways;
  const from = ways >= high.ways ? high : low;
  return from.cpi + (ways - from.ways) * (isBetween ? slope : Math.min(0, slope));
}

/** Shifts ways from the fastest core to the slowest, for as long as that one would stay slowest. */
export function shifted(
  cpis: readonly Cpi[],
  models: readonly Model[],
  current: readonly number[],
): readonly number[] {
  const { fastest = 0, slowest = 0 } = extremes(cpis) ?? {};
  if (fastest === slowest) return current;
  const isProbe = models[fastest].length < 2 || models[slowest].length < 2;
  let shares = current;
  while (shares[fastest] > 1) {
    const next = transferred(shares, fastest, slowest);
    if (isProbe) return next;
    const estimates = cpis.map((cpi = 0, core) =>
      core === fastest || core === slowest ? estimate(models[core], next[core]) : cpi,
    );
    if (Math.max(...estimates) > estimates[slowest]) break;
    shares = next;
  }
  return shares;
}

function learn(model: Model, ways: number, cpi: Cpi): Model {
  if (cpi === undefined) return model;
  const others = model.filter((point) => point.ways !== ways);
  return [...others, { ways, cpi }].sort((a, b) => a.ways - b.ways);
}

type Points = readonly { readonly ways?: number; readonly cpi: Cpi }[];

export const cpiModel = definePolicy({
  id: "cpi-model",
  summary: "Learns each core's CPI by ways, and feeds the slowest core from the fastest",
  credit: `Muralidhara et al.'s scheme, as described by ${MAHROM}`,
  notes: [
    "The source names no curve: ours joins the latest CPI at each way count with straight lines.",
    "It gives no start: ours moves one way at a time until both cores have two points.",
  ],
  hardware: { monitors: ["cpi"], enforcement: "quota-lru" },
  clock: { length: 15_000_000, unit: "instructions" },
  signals: () =>
    map(({ cores }): Points => cores.map((core) => ({ ways: core.ways, cpi: cpiOf(core) }))),
  statechart: ({ machine: { cores, llc } }) =>
    allocating<Points, { shares: readonly number[]; models: readonly Model[] }>({
      initial: { shares: evenSplit(llc.ways, cores), models: Array(cores).fill([]) },
      allocate(points, { shares, models: before }) {
        const models = points.map(({ ways, cpi }, i) => learn(before[i], ways ?? shares[i], cpi));
        const cpis = points.map(({ cpi }) => cpi);
        return { shares: shifted(cpis, models, shares), models };
      },
      commands: ({ shares }) => [{ type: "way-quotas", ways: shares }],
    }),
  promises: {
    minWays: 1,
    keeps: ["legal", "deterministic", "settles", "noise", "delay", "no-starvation"],
    breaks: {
      recovers: "A point from an earlier phase stays in the model, and bars the way back.",
    },
    howOften: { recovers: "rarely" },
  },
});
