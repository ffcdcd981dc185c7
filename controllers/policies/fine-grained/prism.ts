import { map, pipe } from "rxjs";
import * as z from "zod";
import { sum } from "../../../hw/contract/counts.js";
import { geometryOf, linesOf, setsPerSample } from "../../../hw/contract/geometry.js";
import type { CoreSample } from "../../../hw/contract/sample.js";
import { GROVDAL } from "../../definition/credits.js";
import { definePolicy } from "../../definition/policy.js";
import { having } from "../../signals/having.js";
import { required } from "../../signals/reading.js";
import { commanding } from "../../statecharts/commanding.js";
import { overlongList, serviceOf, targets } from "../ipc/service.js";

const parameters = z.object({
  objective: z
    .enum(["hits", "fairness", "service"])
    .default("hits")
    .describe("The most hits, equal slowdowns, or a share of full speed for some cores"),
  targets: targets.default([0.8]),
  step: z
    .number()
    .gt(0)
    .lt(1)
    .default(0.1)
    .describe("For service: the share by which a core's occupancy moves in an interval"),
});
type Parameters = z.output<typeof parameters>;

interface Standing {
  /** Its share of the LLC's lines. */
  readonly held: number;
  readonly misses: number;
  /** The hits that it would have more with the LLC to itself. */
  readonly gain: number;
  /** Its CPI over what that would be with the LLC to itself. Only fairness and service need it. */
  readonly slowdown?: number;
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

/** A core's occupancy grows in proportion to its slowdown. */
export function fairTargets(cores: readonly Standing[]): number[] {
  return normalised(cores.map(({ held, slowdown = 1 }) => held * slowdown));
}

/** A core that holds nothing could never grow by a share of what it holds. */
const LEAST_HELD = 0.01;

/** A core with a promise grows or shrinks by a step, and the others share the rest for the most hits. */
export function serviceTargets(
  cores: readonly Standing[],
  { targets, step }: Pick<Parameters, "targets" | "step">,
): number[] {
  const isServed = (core: number): boolean => targets[core] > 0;
  const wanted = cores.map(({ held, slowdown = 1 }, core) => {
    if (!isServed(core)) return 0;
    return Math.max(LEAST_HELD, held) * (slowdown * targets[core] > 1 ? 1 + step : 1 - step);
  });
  const others = prismTargets(
    cores.map((own, core) => (isServed(core) ? { ...own, held: 0, gain: 0 } : own)),
  );
  const rest = Math.max(0, 1 - sum(wanted));
  return normalised(wanted.map((own, core) => own + rest * others[core]));
}

/** Alone, a core would wait for memory less, in proportion to its misses. */
function slowdownOf({ cycles, llc, stalls }: CoreSample, gain: number): number {
  const spared = llc.misses > 0 ? Math.min(1, Math.max(0, gain) / llc.misses) : 0;
  const alone = cycles - spared * (stalls?.memory ?? 0);
  return cycles / Math.max(1, alone) || 1;
}

/** Those that reach the targets in another interval like the last. Undefined if it had no miss. */
export function evictionProbabilities(
  cores: readonly Standing[],
  lines: number,
  targets = prismTargets(cores),
): number[] | undefined {
  const interval = sum(cores.map(({ misses }) => misses));
  const wanted = cores.map(({ held, misses }, core) =>
    Math.max(0, Math.min(1, ((held - targets[core]) * lines + misses) / (interval || 1))),
  );
  return interval > 0 && sum(wanted) > 0 ? normalised(wanted) : undefined;
}

export const prism = definePolicy({
  id: "prism",
  summary:
    "Evicts from each core with a probability that steers its occupancy towards more hits, fairness or service",
  credit: `Manikantan, Rajan and Govindarajan, Probabilistic Shared Cache Management, as described by ${GROVDAL}`,
  notes: [
    "The source describes the rules for fairness and service, but has no equations for them. Ours are as we recall those of the original paper, and are not checked against it.",
    "It is plain LRU until the first interval ends. A gain is at least 0, and the probabilities are scaled to add up to 1.",
    "Real and stand-alone hits are one interval's, in all sets.",
  ],
  parameters,
  hardware: {
    monitors: ["umon", "occupancy"],
    enforcement: "eviction-lottery",
    settings: { "umon.sets": "all" },
  },
  clock: { length: 65_536, unit: "misses" },
  refuse: ({ machine, parameters: { targets } }) => overlongList({ targets }, machine.cores),
  signals({ machine, parameters: { objective } }) {
    const size = geometryOf(machine.llc, machine.line);
    const scale = setsPerSample(machine);
    return pipe(
      having("umon", "occupancy", ...(objective === "hits" ? [] : ["stalls" as const])),
      map(({ cores }): readonly Standing[] =>
        cores.map((core) => {
          const { accesses, misses } = core.llc;
          const gain = scale * sum(required(core, "umon").hits) - (accesses - misses);
          const held = required(core, "occupancy").lines / linesOf(size);
          const slowdown = objective === "hits" ? undefined : slowdownOf(core, gain);
          return { held, misses, gain, ...(slowdown && { slowdown }) };
        }),
      ),
    );
  },
  statechart({ machine: { llc, line }, parameters: given }) {
    const rules = { hits: prismTargets, fairness: fairTargets, service: serviceTargets };
    return commanding(undefined, (cores: readonly Standing[]) => {
      const shares = rules[given.objective](cores, given);
      const probabilities = evictionProbabilities(cores, llc.size / line, shares);
      return probabilities && { type: "eviction-probabilities", probabilities };
    });
  },
  promises: ({ parameters: { objective, targets } }) => ({
    ...(objective === "service" && { service: serviceOf(targets) }),
    keeps: ["legal", "deterministic", "recovers"],
    breaks: {
      settles: "The probabilities follow each interval's misses, which always differ a little.",
      noise: "Noise moves probabilities that would otherwise rest.",
      delay: "As without the delay.",
    },
    howOften: { settles: "sometimes", noise: "sometimes", delay: "sometimes" },
  }),
});
