import type { Command } from "../../../hw/contract/command.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import {
  type Geometry,
  geometryOf,
  halvings,
  SMALLEST_L1D_SHARE,
} from "../../../hw/contract/geometry.js";

export const DATA_LEVELS = ["l1d", "l2", "llc"] as const;
export type DataLevel = (typeof DATA_LEVELS)[number];

/** The sizes that one level can take, smallest first. */
export interface Ladder {
  readonly level: DataLevel;
  readonly sizes: readonly Geometry[];
}

/** One core's place on each ladder. The last is the LLC's, where it is its ways less one. */
export type Rungs = readonly number[];

/** From the core outwards. A private level that is not resizable has its full size alone. */
export function laddersOf(machine: MachineDescription, l1Sets: boolean): Ladder[] {
  return DATA_LEVELS.flatMap((level) => {
    const cache = machine[level];
    if (!cache) return [];
    const full = geometryOf(cache, machine.line);
    if (level !== "llc" && !machine.resizable?.includes(level)) return { level, sizes: [full] };
    return { level, sizes: level === "l1d" && l1Sets ? bySetsAndWays(full) : byWays(full) };
  });
}

function byWays({ sets, ways }: Geometry): Geometry[] {
  return Array.from({ length: ways }, (_, i) => ({ sets, ways: i + 1 }));
}

/**
 * Choi's twelve L1 sizes, for any cache: even way counts at the fewest sets, and at each larger set
 * count the way counts that are larger than all before.
 */
function bySetsAndWays(full: Geometry): Geometry[] {
  const [fewest, ...more] = halvings(full.sets, SMALLEST_L1D_SHARE).reverse();
  const at = (sets: number): Geometry[] => byWays({ sets, ways: full.ways });
  return [
    ...at(fewest).filter(({ ways }) => ways % 2 === 0 || ways === full.ways),
    ...more.flatMap((sets) => at(sets).filter(({ ways }) => ways > full.ways / 2)),
  ];
}

/** All private caches at their full size, and so many ways of the LLC. */
export function topRungs(ladders: readonly Ladder[], llcWays: number): Rungs {
  return withLlcWays(
    ladders.map(({ sizes }) => sizes.length - 1),
    llcWays,
  );
}

export function withLlcWays(rungs: Rungs, ways: number): Rungs {
  return rungs.with(-1, ways - 1);
}

export function llcWaysOf(rungs: Rungs): number {
  return rungs[rungs.length - 1] + 1;
}

/** The commands that lead from one size of all caches to another. A partition is always stated. */
export function resizeCommands(
  machine: MachineDescription,
  ladders: readonly Ladder[],
  next: readonly Rungs[],
  current: readonly Rungs[],
): Command[] {
  return ladders.flatMap(({ level, sizes }, step): Command[] => {
    if (level === "llc" && machine.enforcement) {
      return [{ type: "way-quotas", ways: next.map(llcWaysOf), gate: true }];
    }
    return next.flatMap((rungs, core) =>
      rungs[step] === current[core][step]
        ? []
        : { type: "resize", level, ...(level !== "llc" && { core }), ...sizes[rungs[step]] },
    );
  });
}
