import type { CommandOf } from "../contract/command.js";
import { PriorityStack } from "../replacement/orders/priority-stack.js";
import type { Enforcer } from "../seams/enforcement.js";
import type { Store } from "../seams/organisation.js";

interface Rule {
  /** `point` is the core's, and `empty` counts the set's empty ways, which lie at the bottom. */
  inserted(point: number, empty: number): number;
  promoted(point: number, position: number): number;
}

/** One stack for each set, which all cores share. Its bottom line goes, whoever owns it. */
function stacking(summary: string, { inserted, promoted }: Rule): Enforcer {
  return {
    summary,
    commands: ["insertion-points"],
    hasOwnReplacement: true,
    create({ array, random }: Store) {
      let points: CommandOf<"insertion-points"> | undefined;
      const pointOf = (owner: number): number => points?.positions[owner] ?? array.ways;
      const isLucky = (chance = 1): boolean => chance === 1 || random.fraction() < chance;
      return {
        replacement: new PriorityStack(array, {
          inserted: (owner, _height, set) => inserted(pointOf(owner), array.emptyWays(set)),
          promoted: (position, owner) =>
            isLucky(points?.promotions?.[owner]) ? promoted(pointOf(owner), position) : position,
        }),
        apply(command): undefined {
          if (command.type === "insertion-points") points = command;
        },
      };
    },
  };
}

/** MCFQ's. A core cannot push out a line that lies above its insertion point. */
export const quasiPartition = stacking(
  "Takes each core's fills and hits no higher in the stack than its insertion point",
  { inserted: (point) => point, promoted: (point) => point },
);

/** PIPP's. */
export const pseudoPartition = stacking(
  "Fills at each core's insertion point, and moves a line up by one place for a hit",
  { inserted: (point, empty) => point + empty, promoted: (_point, position) => position + 1 },
);
