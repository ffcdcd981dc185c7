import { map, pipe } from "rxjs";
import { transferred } from "../../allocators/transfer.js";
import { definePolicy } from "../../definition/policy.js";
import { having } from "../../signals/having.js";
import { required } from "../../signals/reading.js";
import { repartitioning } from "../../statecharts/repartitioning.js";
import { type Cpi, cpiOf, extremes, MAHROM } from "./extremes.js";

interface Claim {
  readonly cpi: Cpi;
  /** The misses that each further way would save. */
  readonly gains: readonly number[];
}

export function accpStep(claims: readonly Claim[], shares: readonly number[]): readonly number[] {
  const ends = extremes(claims.map(({ cpi }) => cpi));
  if (!ends) return shares;
  const { fastest: donor, slowest } = ends;
  const firsts = claims.map(({ cpi, gains }) => (cpi === undefined ? -1 : gains[0]));
  const recipient = firsts[slowest] < firsts[donor] ? firsts.indexOf(Math.max(...firsts)) : slowest;
  const [theirs, ours] = [claims[recipient].gains, claims[donor].gains];
  let ways = 0;
  while (ways < theirs.length && theirs[ways] > ours[ways]) ways++;
  return ways < shares[donor] ? transferred(shares, donor, recipient, ways) : shares;
}

export const accp = definePolicy({
  id: "accp",
  summary: "Moves up to four ways from the lowest CPI to the highest, if its victim tags gain more",
  credit: MAHROM,
  notes: [
    "The source does not say whose instructions time an epoch: ours counts all cores'. A tie goes to the lower core.",
    "As in the source, a step that would leave the donor no way is not made smaller, but left out.",
    "Its sampled form is --set victimTags.oneIn=32.",
  ],
  hardware: { monitors: ["victim-tag-monitor", "cpi"], enforcement: "quota-lru" },
  clock: { length: 10_000_000, unit: "instructions" },
  signals: () =>
    pipe(
      having("victim-tag-monitor"),
      map(({ cores }): readonly Claim[] =>
        cores.map((core) => ({
          cpi: cpiOf(core),
          gains: required(core, "victim-tag-monitor").hits,
        })),
      ),
    ),
  statechart: ({ machine }) => repartitioning(machine, accpStep),
  promises: {
    minWays: 1,
    keeps: ["legal", "deterministic", "no-starvation"],
    breaks: {
      settles: "Two cores that are nearly alike hand the same ways back and forth.",
      recovers: "A loop that is more than four ways short shows no gain, and never gets them back.",
      noise: "Noise starts the swing between two cores that are nearly alike.",
      delay: "It moves ways on from counts that its last move has outdated.",
    },
    howOften: { settles: "rarely", recovers: "rarely", delay: "rarely" },
  },
});
