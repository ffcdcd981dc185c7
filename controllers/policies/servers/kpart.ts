import * as z from "zod";
import { sum } from "../../../hw/contract/counts.js";
import { greedy } from "../../allocators/auction.js";
import { interpolate } from "../../allocators/hull.js";
import { share, sweep } from "../../allocators/peekahead.js";
import { definePolicy } from "../../definition/policy.js";
import { fill } from "../../predictors/lru-sharing.js";
import { gainsOf } from "../../signals/miss-curve.js";
import { commanding } from "../../statecharts/commanding.js";
import { allTogether, CAT, type Cluster, masksOf } from "./clusters.js";
import { CURVES_NOTE, history, type WayCurves, wayCurves } from "./way-curves.js";

/** By 0, 1, … ways. */
type Curve = readonly number[];

interface Group {
  readonly members: readonly number[];
  readonly misses: Curve;
  /** Per member: the ways that it holds when the group has so many. */
  readonly holdings: readonly Curve[];
}

/** A speedup is against the IPC with so many ways. */
const REFERENCE_WAYS = 2;

/** Two that share each further way in proportion to their misses: the sum of those, and the first's part. */
export function sharedCurve(a: Curve, b: Curve): { misses: number[]; first: number[] } {
  const inflows = [a, b].map((curve) => (ways: number) => interpolate(curve, ways));
  const steps = fill([{ ways: a.length - 1, cores: [0, 1] }], inflows, 1);
  return {
    misses: steps.map(([own, other]) => inflows[0](own) + inflows[1](other)),
    first: steps.map(([own]) => own),
  };
}

/** How much two lose by sharing ways that could be split between them, summed over all sizes. */
export function distance(a: Curve, b: Curve): number {
  const swept = [a, b].map((curve) => sweep(gainsOf(curve).slice(1), 0));
  return sum(
    sharedCurve(a, b).misses.map((shared, ways) => {
      const [own, other] = share(swept, ways, 0);
      return Math.abs(shared - a[own] - b[other]);
    }),
  );
}

function merged(a: Group, b: Group): Group {
  const { misses, first } = sharedCurve(a.misses, b.misses);
  const second = first.map((held, ways) => Math.max(0, ways - held));
  const within = ({ holdings }: Group, part: Curve): Curve[] =>
    holdings.map((own) => part.map((ways) => interpolate(own, ways)));
  const holdings = [...within(a, first), ...within(b, second)];
  return { members: [...a.members, ...b.members], misses, holdings };
}

/** From each program by itself to all together, merging the closest two each time. */
function* hierarchy(programs: readonly WayCurves[]): Generator<readonly Group[]> {
  let groups: Group[] = [];
  let pairs: { a: Group; b: Group; apart: number }[] = [];
  const add = (b: Group): void => {
    pairs.push(...groups.map((a) => ({ a, b, apart: distance(a.misses, b.misses) })));
    groups = [...groups, b];
  };
  for (const [core, { mpki }] of programs.entries()) {
    add({ members: [core], misses: mpki, holdings: [[...mpki.keys()]] });
  }
  for (yield groups; pairs.length > 0; yield groups) {
    const { a, b } = pairs.reduce((best, pair) => (pair.apart < best.apart ? pair : best));
    const isLeft = (group: Group): boolean => group !== a && group !== b;
    groups = groups.filter(isLeft);
    pairs = pairs.filter((pair) => isLeft(pair.a) && isLeft(pair.b));
    add(merged(a, b));
  }
}

function speedups({ members, holdings, misses }: Group, programs: readonly WayCurves[]): Curve {
  const speedupOf =
    (ways: number) =>
    (core: number, i: number): number => {
      const { ipc } = programs[core];
      return interpolate(ipc, holdings[i][ways]) / (interpolate(ipc, REFERENCE_WAYS) || 1);
    };
  return misses.map((_, ways) => sum(members.map(speedupOf(ways))));
}

/** The level of the hierarchy whose ways, given out greedily, make the highest sum of speedups. */
export function kpartClusters(programs: readonly WayCurves[]): Cluster[] {
  const all = programs[0].mpki.length - 1;
  let best = { clusters: allTogether(programs.length, all), total: Number.NEGATIVE_INFINITY };
  for (const groups of hierarchy(programs)) {
    if (groups.length > all) continue;
    const curves = groups.map((group) => speedups(group, programs));
    const ways = greedy(curves.map((curve) => curve.slice(1).map((own, i) => own - curve[i])));
    const total = sum(ways.map((own, i) => curves[i][own]));
    const clusters = groups.map(({ members }, i) => ({ members, ways: ways[i] }));
    if (total > best.total) best = { clusters, total };
  }
  return best.clusters;
}

export const kpart = definePolicy({
  id: "kpart",
  summary: "Clusters the programs that lose least by sharing, and gives each cluster a way mask",
  credit:
    "El-Sayed et al., KPart: A Hybrid Cache Partitioning-Sharing Technique for Commodity Multicores",
  notes: [
    CURVES_NOTE,
    "It also tries each program by itself, and all together, which is how it starts.",
  ],
  parameters: z.object({ history }),
  hardware: { ...CAT, monitors: ["umon", "opacu"] },
  signals: ({ machine, parameters }) => wayCurves(machine, parameters.history),
  statechart: ({ machine: { cores, llc } }) =>
    commanding(masksOf(allTogether(cores, llc.ways)), (programs: readonly WayCurves[]) =>
      masksOf(kpartClusters(programs)),
    ),
  promises: {
    minWays: 1,
    keeps: ["legal", "deterministic", "recovers", "no-starvation"],
    breaks: {
      settles: "A new clustering changes the predicted speeds, which brings the old one back.",
      noise: "Nothing damps it, so noise switches between clusterings that are nearly as good.",
      delay: "As without the delay.",
    },
    howOften: { settles: "rarely", delay: "rarely" },
  },
});
