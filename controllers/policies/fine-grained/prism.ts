import { map, pipe } from "rxjs";
import { sum } from "../../../hw/contract/counts.js";
import { geometryOf, linesOf, setsPerSample } from "../../../hw/contract/geometry.js";
import { GROVDAL } from "../../definition/credits.js";
import { definePolicy } from "../../definition/policy.js";
import { having } from "../../signals/having.js";
import { required } from "../../signals/reading.js";
import { commanding } from "../../statecharts/commanding.js";

interface Standing {
  /** Its share of the LLC's lines. */
  readonly held: number;
  readonly misses: number;
  /** The hits that it would have more with the LLC to itself. */
  readonly gain: number;
}

/** Scaled to add up to 1, unless all are 0. */
function normalised(values: readonly number[]): number[] {
  const total = sum(values) || 1;
  return values.map((value) => value / total);
}

export function prismTargets(cores: readonly Standing[]): number[] {
  const gains = normalised(cores.map(({ gain }) => Math.max(0, gain)));
  return normalised(cores.map(({ held }, core) => held * (1 + gains[core])));
}

/** Those that reach the targets in another interval like the last. Undefined if it had no miss. */
export function evictionProbabilities(
  cores: readonly Standing[],
  lines: number,
): number[] | undefined {
  const interval = sum(cores.map(({ misses }) => misses));
  const targets = prismTargets(cores);
  const wanted = cores.map(({ held, misses }, core) =>
    Math.max(0, Math.min(1, ((held - targets[core]) * lines + misses) / (interval || 1))),
  );
  return interval > 0 && sum(wanted) > 0 ? normalised(wanted) : undefined;
}

export const prism = definePolicy({
  id: "prism",
  summary: "Evicts from each core with a probability that steers its occupancy towards more hits",
  credit: `Manikantan, Rajan and Govindarajan, Probabilistic Shared Cache Management, as described by ${GROVDAL}`,
  notes: [
    "Only its rule for the most hits is built: the source has no equations for fairness or service.",
    "It is plain LRU until the first interval ends. A gain is at least 0, and the probabilities are scaled to add up to 1.",
    "Real and stand-alone hits are one interval's, in all sets.",
  ],
  hardware: {
    monitors: ["umon", "occupancy"],
    enforcement: "eviction-lottery",
    settings: { "umon.sets": "all" },
  },
  clock: { length: 65_536, unit: "misses" },
  signals({ machine }) {
    const size = geometryOf(machine.llc, machine.line);
    const scale = setsPerSample(machine);
    return pipe(
      having("umon", "occupancy"),
      map(({ cores }): readonly Standing[] =>
        cores.map((core) => ({
          held: required(core, "occupancy").lines / linesOf(size),
          misses: core.llc.misses,
          gain: scale * sum(required(core, "umon").hits) - (core.llc.accesses - core.llc.misses),
        })),
      ),
    );
  },
  statechart: ({ machine: { llc, line } }) =>
    commanding(undefined, (cores: readonly Standing[]) => {
      const probabilities = evictionProbabilities(cores, llc.size / line);
      return probabilities && { type: "eviction-probabilities", probabilities };
    }),
  promises: {
    keeps: ["legal", "deterministic", "recovers"],
    breaks: {
      settles: "The probabilities follow each interval's misses, which always differ a little.",
      noise: "Noise moves probabilities that would otherwise rest.",
      delay: "As without the delay.",
    },
    howOften: { settles: "sometimes", noise: "sometimes", delay: "sometimes" },
  },
});
