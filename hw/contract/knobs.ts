import type { Command, Partition, WayMasks, WayQuotas } from "./command.js";
import { sum } from "./counts.js";
import { type MachineDescription, PRIVATE_LEVELS } from "./description.js";
import { type Geometry, geometryOf, setCount } from "./geometry.js";
import { waysOfMask } from "./masks.js";
import type { ActiveSizes, ChipSetting, CoreSample } from "./sample.js";

/** All that commands have set, with no cache behind it. */
export interface Knobs {
  readonly mhz: number;
  readonly llc: Geometry;
  /** Per core: its private caches. */
  readonly cores: readonly ActiveSizes[];
  readonly partition?: Partition;
}

/** The setting of one epoch, as a sample has it. */
export interface InForce extends ChipSetting {
  readonly cores: readonly Pick<CoreSample, "ways" | "mask" | "insertion" | "active">[];
}

export function inForce({ mhz, llc, cores, partition }: Knobs): InForce {
  const masks = partition?.type === "way-masks" ? partition.masks : undefined;
  const ways =
    partition?.type === "way-quotas"
      ? partition.ways
      : masks?.map((mask) => waysOfMask(mask)?.length);
  const positions = partition?.type === "insertion-points" ? partition.positions : undefined;
  return {
    mhz,
    active: { llc },
    cores: cores.map((active, core) => ({
      active,
      ways: ways?.[core],
      mask: masks?.[core],
      insertion: positions?.[core],
    })),
  };
}

export function initialKnobs(machine: MachineDescription): Knobs {
  const full = PRIVATE_LEVELS.flatMap((level) => {
    const cache = machine[level];
    return cache ? [[level, geometryOf(cache, machine.line)] as const] : [];
  });
  return {
    mhz: machine.core.mhz,
    llc: geometryOf(machine.llc, machine.line),
    cores: Array.from({ length: machine.cores }, () => Object.fromEntries(full)),
  };
}

/** Takes a command that `judgeCommand` has passed. */
export function knobsAfter(knobs: Knobs, command: Command, machine: MachineDescription): Knobs {
  if (command.type === "frequency") return { ...knobs, mhz: command.mhz };
  if (command.type !== "resize") {
    const ways = command.gate ? waysInUse(command) : machine.llc.ways;
    return { ...knobs, llc: { ...knobs.llc, ways }, partition: command };
  }
  const {
    level,
    core,
    ways,
    sets = setCount(machine[level] ?? machine.llc, machine.line),
  } = command;
  if (level === "llc") return { ...knobs, llc: { sets, ways } };
  const cores = knobs.cores.map((sizes, i) =>
    core === undefined || core === i ? { ...sizes, [level]: { sets, ways } } : sizes,
  );
  return { ...knobs, cores };
}

function waysInUse(partition: WayQuotas | WayMasks): number {
  if (partition.type === "way-quotas") return sum(partition.ways);
  return new Set(partition.masks.flatMap((mask) => waysOfMask(mask) ?? [])).size;
}
