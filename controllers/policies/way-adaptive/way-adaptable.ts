import { map, pipe } from "rxjs";
import * as z from "zod";
import type { Command } from "../../../hw/contract/command.js";
import { LEVELS, type Level, type MachineDescription } from "../../../hw/contract/description.js";
import { definePolicy } from "../../definition/policy.js";
import { combinations } from "../../signals/combinations.js";
import { having } from "../../signals/having.js";
import { adapting, adaptingParameters, crossedThresholds } from "./adapting.js";
import { type AdaptingStep, explainAdapting } from "./explanation.js";
import { FEWEST_WAYS, KOTERA, requirement } from "./locality.js";

interface Cache {
  readonly level: Level;
  /** Absent for the LLC. */
  readonly core?: number;
}

/** The whole LLC is one cache, and a private level has one for each core. */
function cachesOf({ resizable = [], cores }: MachineDescription): Cache[] {
  return resizable.flatMap((level): Cache[] =>
    level === "llc" ? [{ level }] : Array.from({ length: cores }, (_, core) => ({ level, core })),
  );
}

export const wayAdaptable = definePolicy({
  id: "way-adaptable",
  summary: "Gates a way when the least recent one earns few hits, and wakes one when it earns many",
  credit: KOTERA,
  notes: [
    "The source gives no start: ours has all ways on, and each machine in state 0.",
    "With no hit on the most recent way, D is infinite, or 0 if the least recent has none either.",
    "A command that a bound blocks still steps the machine.",
    "The source ends an epoch by a cache's own accesses. For private levels, ours counts instructions.",
  ],
  parameters: z.object({
    level: z.array(z.enum(LEVELS)).min(1).default(["llc"]).describe("The levels that adapt"),
    ...adaptingParameters(0.005, 0.02).shape,
  }),
  hardware: ({ level }) => ({ monitors: ["locality-d"], resizable: level, pick: "random" }),
  clock: ({ level }) => ({
    length: 100_000,
    unit: level.every((name) => name === "llc") ? "accesses" : "instructions",
  }),
  refuse({ machine, parameters }) {
    for (const level of parameters.level) {
      const ways = machine[level]?.ways;
      if (ways === undefined) return `the machine has no ${level}. Choose another policy.level`;
      if (ways < FEWEST_WAYS) return `D needs ${FEWEST_WAYS} ways. Raise ${level}.ways`;
    }
    return crossedThresholds(parameters);
  },
  signals({ machine }) {
    const caches = cachesOf(machine);
    return pipe(
      having("locality-d"),
      map(({ cores }) =>
        caches.map(({ level, core }) =>
          requirement(core === undefined ? cores : [cores[core]], level),
        ),
      ),
    );
  },
  inputs: ({ machine, parameters: { t1, t2 } }) =>
    combinations([0, t1, 2 * t2], cachesOf(machine).length),
  statechart({ machine, parameters }) {
    const caches = cachesOf(machine);
    const ways = caches.map(({ level }) => machine[level]?.ways ?? 0);
    const commands = (active: readonly number[], published: readonly number[]): Command[] =>
      caches.flatMap((cache, i) =>
        active[i] === (published[i] ?? ways[i])
          ? []
          : { type: "resize", ...cache, ways: active[i] },
      );
    const names = caches.map(({ level, core }) =>
      core === undefined ? level : `${level}_${core}`,
    );
    return adapting({ names, ways, trades: false, commands }, parameters);
  },
  explain(step: AdaptingStep, { machine, parameters }) {
    const names = cachesOf(machine).map(
      ({ level, core }) =>
        `the ${level.toUpperCase()}${core === undefined ? "" : ` of core ${core}`}`,
    );
    const { reason, values } = explainAdapting(step, names, parameters);
    // The reason has the same numbers, and a table can name only cores.
    return { reason, values: names.length === machine.cores ? values : {} };
  },
  promises: {
    minWays: FEWEST_WAYS,
    keeps: ["legal", "deterministic", "no-starvation"],
    breaks: {
      settles:
        "It cycles where its dead band falls between two sizes: with period 8, or 14 if symmetric.",
      recovers: "A loop over more ways than are on shows no hits, so it stays too small for ever.",
      noise: "Noise carries D across a threshold.",
      delay: "It cycles as without the delay, and over more ways.",
    },
    howOften: { noise: "rarely" },
  },
});
