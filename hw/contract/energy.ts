import { sum } from "./counts.js";
import {
  type CacheEnergy,
  coreOf,
  type DvfsDescription,
  LEVELS,
  type Level,
  type MachineDescription,
} from "./description.js";
import { type Geometry, linesOf } from "./geometry.js";
import type {
  ChipSetting,
  CoreCounts,
  CoreSample,
  Energy,
  EnergyPart,
  EnergyParts,
  Sample,
} from "./sample.js";

export const ENERGY_PARTS = ["cores", ...LEVELS, "monitors", "memory"] as const;

/** All that energy depends on. A size or frequency that is absent is the machine's own. */
export interface Activity extends ChipSetting, Pick<Sample, "awake"> {
  readonly seconds: number;
  readonly cores: readonly (CoreCounts & Pick<CoreSample, "active" | "mhz">)[];
}

/** Energy follows from counters alone, so every plant and every predictor agrees on it. */
export function energyOf(machine: MachineDescription, activity: Activity): Energy {
  const { seconds, cores, mhz = machine.core.mhz } = activity;
  const { core, memory } = machine.energy;
  const chip = scalingAt(machine, mhz);
  const onChip = (watts: number, joules: number): EnergyPart => ({
    staticJoules: watts * chip.leakage * seconds,
    dynamicJoules: joules * chip.dynamic,
  });
  // Each core counts by how its own voltage stands to the chip's.
  const owners = cores.map((counts, index) => {
    const { leakage, dynamic } = scalingAt(machine, counts.mhz ?? mhz);
    const weights = { leakage: leakage / chip.leakage, dynamic: dynamic / chip.dynamic };
    return { counts, own: coreOf(machine, index), ...weights };
  });
  const caches: Partial<Record<Level, EnergyPart>> = {};
  for (const level of LEVELS) {
    if (!machine[level]) continue;
    const shared = level === "llc" && cacheCosts(machine, level, activity.active?.llc);
    let watts = shared ? shared.leakageWatts * leakingShare(machine, activity.awake) : 0;
    let joules = 0;
    for (const { counts, own, leakage, dynamic } of owners) {
      const costs = shared || cacheCosts(own, level, counts.active?.[level]);
      const { accesses = 0, writebacks = 0 } = counts[level] ?? {};
      const spent =
        (accesses + writebacks) * costs.accessJoules +
        fills(machine, level, counts) * costs.fillJoules;
      joules += shared ? spent : spent * dynamic;
      if (shared) joules += joulesOfEvents(counts, costs);
      else watts += costs.leakageWatts * leakage;
    }
    caches[level] = onChip(watts, joules);
  }
  // In units of core 0's costs, so that like cores add up exactly.
  const [leakageMw, instructionNj] = [core.leakageMw || 1, core.instructionNj || 1];
  const leaking = sum(
    owners.map(({ own, leakage }) => leakage * (own.energy.core.leakageMw / leakageMw)),
  );
  const instructions = sum(
    owners.map(
      ({ counts, own, dynamic }) =>
        counts.instructions * dynamic * (own.energy.core.instructionNj / instructionNj),
    ),
  );
  const transfers = sum(
    cores.map((each) => (each.memory?.reads ?? 0) + (each.memory?.writes ?? 0)),
  );
  const parts = {
    cores: onChip((leaking * leakageMw) / 1e3, (instructions * instructionNj) / 1e9),
    ...caches,
    ...(machine.monitorTables && { monitors: onChip(...monitorCosts(machine, cores)) }),
    memory: {
      staticJoules: (memory.backgroundMw / 1e3) * seconds,
      dynamicJoules: (transfers * memory.accessNj) / 1e9,
    },
  };
  return summarise(parts, seconds);
}

/** A table is memory like its level's: leakage goes with the size, and an access's energy with the root of that. */
function monitorCosts(
  machine: MachineDescription,
  cores: readonly CoreCounts[],
): [watts: number, joules: number] {
  let [watts, joules] = [0, 0];
  for (const { level, bytes, share, isShared } of machine.monitorTables ?? []) {
    const { leakageWatts, accessJoules } = cacheCosts(machine, level);
    const ratio = bytes / (machine[level] ?? machine.llc).size;
    const accesses = sum(cores.map((core) => core[level]?.accesses ?? 0));
    watts += leakageWatts * ratio * (isShared ? 1 : cores.length);
    joules += accessJoules * Math.sqrt(ratio) * share * accesses;
  }
  return [watts, joules];
}

/** `seconds` is how long both took together. */
export function addEnergy(earlier: Energy | undefined, more: Energy, seconds: number): Energy {
  const parts = { ...more.parts };
  for (const name of ENERGY_PARTS) {
    const [a, b] = [earlier?.parts[name], more.parts[name]];
    if (!a || !b) continue;
    parts[name] = {
      staticJoules: a.staticJoules + b.staticJoules,
      dynamicJoules: a.dynamicJoules + b.dynamicJoules,
    };
  }
  return summarise(parts, seconds);
}

function summarise(parts: EnergyParts, seconds: number): Energy {
  const joules = sum(Object.values(parts).map(joulesOf));
  const cacheJoules = sum(LEVELS.map((level) => joulesOf(parts[level])));
  return { joules, watts: seconds > 0 ? joules / seconds : 0, cacheJoules, parts };
}

export function joulesOf(part: EnergyPart | undefined): number {
  return part ? part.staticJoules + part.dynamicJoules : 0;
}

/** One cache at one size, at the nominal voltage. */
export interface CacheCosts {
  readonly accessJoules: number;
  readonly fillJoules: number;
  readonly leakageWatts: number;
}

export function cacheCosts(
  machine: MachineDescription,
  level: Level,
  active?: Geometry,
): CacheCosts {
  const table: CacheEnergy = machine.energy[level];
  const cache = machine[level];
  const powered = active && cache ? (linesOf(active) * machine.line) / cache.size : 1;
  const left = (fixed: number): number => fixed + (1 - fixed) * powered;
  return {
    accessJoules: (table.accessNj / 1e9) * left(table.fixedDynamic),
    fillJoules: (table.fillNj / 1e9) * left(table.fixedDynamic),
    leakageWatts: (table.leakageMw / 1e3) * left(table.fixedLeakage),
  };
}

/** What a frequency multiplies the nominal leakage by, and the nominal energy of an event. */
export function scalingAt(
  machine: MachineDescription,
  mhz: number,
): { leakage: number; dynamic: number } {
  const voltage = voltageRatio(machine, mhz);
  return { leakage: voltage + heatLeakage(machine, mhz), dynamic: voltage ** 2 };
}

/** The voltage at a frequency of the table, over the nominal one. */
export function voltageRatio({ dvfs, core }: MachineDescription, mhz: number): number {
  return mhz === core.mhz ? 1 : voltsAt(dvfs, mhz) / voltsAt(dvfs, core.mhz);
}

/** What the heat of a higher frequency adds to leakage, as a share of the nominal leakage. */
export function heatLeakage({ energy, core }: MachineDescription, mhz: number): number {
  return (Math.max(0, mhz - core.mhz) / 1000) * energy.kelvinPerGhz * energy.leakagePerKelvin;
}

function voltsAt({ mhz, volts }: DvfsDescription, point: number): number {
  return volts[mhz.indexOf(point)];
}

function leakingShare({ sleep, energy }: MachineDescription, awake = 1): number {
  const { fixedLeakage } = energy.llc;
  const asleep = sleep.mode === "decay" ? 0 : sleep.drowsyLeakage;
  return 1 - (1 - fixedLeakage) * (1 - awake) * (1 - asleep);
}

/** A migration reads a line and writes it elsewhere. A bypass spares the fill that a miss counts. */
function joulesOfEvents({ llcEvents = {}, coherence }: CoreCounts, costs: CacheCosts): number {
  const { secondLookups = 0, migrations = 0, copies = 0, bypasses = 0 } = llcEvents;
  const { prefetchLookups = 0, prefetchMisses = 0 } = llcEvents;
  return (
    (secondLookups + migrations + prefetchLookups + (coherence?.upgrades ?? 0)) *
      costs.accessJoules +
    (migrations + copies + prefetchMisses - bypasses) * costs.fillJoules
  );
}

/** Whole lines written into a level. */
function fills({ llc }: MachineDescription, level: Level, counts: CoreCounts): number {
  const { accesses = 0, misses = 0 } = counts[level] ?? {};
  if (level === "l2")
    return misses + (counts.l1d?.writebacks ?? 0) + (counts.prefetches?.l2?.issued ?? 0);
  if (level !== "llc") return misses;
  // An exclusive LLC gets a victim for each line that goes up, wherever that came from.
  if (llc.inclusion === "exclusive") return accesses;
  return misses + ((counts.l2 ?? counts.l1d)?.writebacks ?? 0);
}
