import { pipe } from "rxjs";
import * as z from "zod";
import { sum } from "../../../hw/contract/counts.js";
import { setCount, shadowedSets } from "../../../hw/contract/geometry.js";
import { lackOfWays } from "../../../hw/contract/schemes.js";
import { lookahead } from "../../allocators/auction.js";
import { definePolicy, type PolicyDefinition } from "../../definition/policy.js";
import { having } from "../../signals/having.js";
import { required } from "../../signals/reading.js";
import { type Histograms, withAgedHits } from "../../signals/umon-hits.js";
import { commandingFrom } from "../../statecharts/commanding.js";
import { decay } from "../utility/by-shadow-hits.js";

interface Usage {
  readonly hits: Histograms;
  /** Per core and stack position: the sampled sets that had a hit there. */
  readonly used: Histograms;
}

/** UCP's ways, those of them that each core keeps, and the count of sets below which one is idle. */
interface Release extends Usage {
  readonly ways: readonly number[];
  readonly reserved: readonly number[];
  readonly threshold: number;
}

/** Each core gives up its deepest ways, as far as the first that enough sets use. */
export function release(usage: Usage, ways: readonly number[], threshold: number): Release {
  const reserved = ways.map(
    (own, core) => usage.used[core].slice(0, own).findLastIndex((sets) => sets >= threshold) + 1,
  );
  return { ...usage, ways, reserved, threshold };
}

export function pooledLimits({ ways, reserved }: Release): number[] {
  return reserved.map((own) => own + sum(ways) - sum(reserved));
}

/** A released way goes to the cores that gain most by it, while all its users together use few sets. */
export function lentLimits({ ways, reserved, hits, used, threshold }: Release): number[] {
  const limits = [...ways];
  for (const [donor, own] of ways.entries()) {
    for (let position = own - 1; position >= reserved[donor]; position--) {
      let load = used[donor][position];
      const takers = [...ways.keys()]
        .filter((core) => core !== donor && limits[core] < hits[core].length)
        .sort((a, b) => hits[b][limits[b]] - hits[a][limits[a]]);
      for (const core of takers) {
        if (load + used[core][limits[core]] >= threshold) continue;
        load += used[core][limits[core]++];
      }
    }
  }
  return limits;
}

const parameters = z.object({
  threshold: z
    .number()
    .min(0)
    .max(2)
    .default(0.15)
    .describe("A way is released if its hits fall in less than this share of the sets"),
  decay: decay.default(0.5),
});

function sharing(
  limitsOf: (released: Release) => number[],
): Omit<PolicyDefinition<typeof parameters, Usage>, "id" | "summary"> {
  return {
    credit: "Deayton and Chung, Set Utilization Based Dynamic Shared Cache Partitioning",
    parameters,
    hardware: { monitors: ["umon", "set-usage-monitor"], enforcement: "private-shared-lru" },
    refuse: ({ machine }) => lackOfWays(machine, 1)?.replace(/^/, "it "),
    signals: ({ parameters }) =>
      pipe(
        having("umon", "set-usage-monitor"),
        withAgedHits(parameters.decay, (hits, { cores }) => ({
          hits,
          used: cores.map((core) => required(core, "set-usage-monitor").used),
        })),
      ),
    statechart({ machine, parameters }) {
      const { cores, llc, line } = machine;
      const threshold = parameters.threshold * shadowedSets("llc", setCount(llc, line), machine);
      const filled = (count: number): Histograms => Array(cores).fill(Array(llc.ways).fill(count));
      return commandingFrom({ hits: filled(0), used: filled(threshold) }, (usage: Usage) => {
        const released = release(usage, lookahead(usage.hits), threshold);
        return { type: "way-limits", ways: limitsOf(released), reserved: released.reserved };
      });
    },
    promises: {
      keeps: ["legal", "deterministic", "recovers", "noise"],
      breaks: {
        settles: "A way whose use is near the threshold is released and taken back.",
        delay: "As without the delay.",
      },
      howOften: { settles: "sometimes", delay: "sometimes" },
    },
  };
}

export const shareAll = definePolicy({
  id: "share-all",
  summary: "UCP, with the ways that few sets use put into a pool for all cores",
  notes: [
    "The source does not say which lines are the pool's: ours are a core's oldest, beyond its reserve.",
    "A core at its limit replaces a line of its own, and a reserve may fall to none.",
  ],
  ...sharing(pooledLimits),
});

export const shareSubset = definePolicy({
  id: "share-subset",
  summary: "UCP, with each way that few sets use lent to the cores that would use few too",
  notes: [
    "The source has no formula for the joint use of a way: ours adds the users' counts of sets.",
    "A core that would overload a way is passed over, and the next is tried.",
  ],
  ...sharing(lentLimits),
});
