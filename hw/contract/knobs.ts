import type { Partition } from "./command.js";
import { type MachineDescription, PRIVATE_LEVELS } from "./description.js";
import { type Geometry, geometryOf } from "./geometry.js";
import type { ActiveSizes, Allocation, ChipSetting, CoreSample } from "./sample.js";

/** All that commands have set, with no cache behind it. */
export interface Knobs {
  readonly mhz: number;
  readonly llc: Geometry;
  /** Per core: its private caches. */
  readonly cores: readonly ActiveSizes[];
  readonly partition?: Partition;
  readonly rule?: string;
  readonly configured?: ChipSetting["configured"];
}

/** The setting of one epoch, as a sample has it. */
export interface InForce extends ChipSetting {
  readonly cores: readonly (Allocation & Pick<CoreSample, "active">)[];
}

export function initialKnobs(machine: MachineDescription): Knobs {
  const full = PRIVATE_LEVELS.flatMap((level) => {
    const cache = machine[level];
    return cache ? [[level, geometryOf(cache, machine.line)] as const] : [];
  });
  const parts = Object.entries(machine.parts ?? {}).map(([id, { settings }]) => [id, settings]);
  return {
    ...(machine.parts && { configured: Object.fromEntries(parts) }),
    mhz: machine.core.mhz,
    llc: geometryOf(machine.llc, machine.line),
    cores: Array.from({ length: machine.cores }, () => Object.fromEntries(full)),
  };
}
