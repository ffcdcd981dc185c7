import { map, pipe } from "rxjs";
import * as z from "zod";
import { transferred } from "../../allocators/transfer.js";
import { MORETO } from "../../definition/credits.js";
import { definePolicy } from "../../definition/policy.js";
import { age } from "../../signals/age.js";
import { having } from "../../signals/having.js";
import { missCurve } from "../../signals/miss-curve.js";
import { required } from "../../signals/reading.js";
import type { Histograms } from "../../signals/umon-hits.js";
import { repartitioning } from "../../statecharts/repartitioning.js";
import { decay } from "./by-shadow-hits.js";

/** Moves ways from the core whose misses have grown least to the one whose have grown most. */
export function fairShares(curves: Histograms, current: readonly number[]): readonly number[] {
  const growth = (shares: readonly number[]): number[] =>
    curves.map(
      (curve, core) => Math.max(1, curve[shares[core] - 1]) / Math.max(1, curve[curve.length - 1]),
    );
  const spread = (ratios: readonly number[]): number => Math.max(...ratios) - Math.min(...ratios);
  for (let shares = current; ; ) {
    const ratios = growth(shares);
    const offers = ratios.map((ratio, core) => (shares[core] > 1 ? ratio : Infinity));
    const donor = offers.indexOf(Math.min(...offers));
    if (shares[donor] === 1) return shares;
    const next = transferred(shares, donor, ratios.indexOf(Math.max(...ratios)));
    if (spread(growth(next)) >= spread(ratios)) return shares;
    shares = next;
  }
}

export const fairMissRatio = definePolicy({
  id: "fair-miss-ratio",
  summary: "Evens out by how much each core's misses have grown over having the LLC alone",
  credit: `Kim, Chandra and Solihin's fair caching, as described by ${MORETO}`,
  notes: [
    "The source gives no rule to stop: ours moves a way only if that narrows the spread, so it cannot cross a flat stretch.",
    "It gives no epoch or decay: ours are those of mlp-dcp. A count of no misses is taken as one.",
  ],
  parameters: z.object({ decay: decay.default(0.5) }),
  hardware: { monitors: ["umon"], enforcement: "way-mask" },
  signals: ({ parameters }) =>
    pipe(
      having("umon"),
      map(({ cores }) => cores.map((core) => missCurve(required(core, "umon")))),
      age(parameters.decay),
    ),
  statechart: ({ machine }) => repartitioning(machine, fairShares),
  promises: {
    minWays: 1,
    keeps: ["legal", "deterministic", "no-starvation"],
    breaks: {
      settles: "A way goes back and forth between two cores.",
      recovers: "It cannot cross a flat stretch, so where it rests depends on where it was.",
      noise: "A way goes back and forth between cores whose ratios are nearly equal.",
      delay: "As without the delay.",
    },
    howOften: { settles: "rarely", recovers: "rarely", noise: "rarely", delay: "rarely" },
  },
});
