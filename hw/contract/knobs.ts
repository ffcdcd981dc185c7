import { allocationsOf } from "./allocation.js";
import type { Command, Partition } from "./command.js";
import { sum } from "./counts.js";
import { type MachineDescription, PRIVATE_LEVELS } from "./description.js";
import { type Geometry, geometryOf, setCount } from "./geometry.js";
import { waysOfMask } from "./masks.js";
import type { ActiveSizes, Allocation, ChipSetting, CoreSample } from "./sample.js";

/** All that commands have set, with no cache behind it. */
export interface Knobs {
  readonly mhz: number;
  readonly llc: Geometry;
  /** Per core: its private caches. */
  readonly cores: readonly ActiveSizes[];
  readonly partition?: Partition;
  readonly rule?: string;
}

/** The setting of one epoch, as a sample has it. */
export interface InForce extends ChipSetting {
  readonly cores: readonly (Allocation & Pick<CoreSample, "active">)[];
}

export function inForce({ mhz, llc, cores, partition, rule }: Knobs): InForce {
  const allocations = partition ? allocationsOf(partition) : [];
  return {
    mhz,
    active: { llc },
    ...(rule && { rule }),
    cores: cores.map((active, core) => ({ active, ...allocations[core] })),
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
  if (command.type === "replacement") return { ...knobs, rule: command.rule };
  if (command.type !== "resize") {
    const llc = { ...geometryOf(machine.llc, machine.line), ...leftPowered(command) };
    return { ...knobs, llc, partition: command };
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

function leftPowered(partition: Partition): Partial<Geometry> {
  if (!("gate" in partition && partition.gate)) return {};
  if (partition.type === "way-quotas") return { ways: sum(partition.ways) };
  if (partition.type === "set-ranges")
    return { sets: sum(partition.sets) + (partition.shared ?? 0) };
  return { ways: new Set(partition.masks.flatMap((mask) => waysOfMask(mask) ?? [])).size };
}
