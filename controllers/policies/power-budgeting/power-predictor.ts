import { addCounts, sum } from "../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import { energyOf } from "../../../hw/contract/energy.js";
import type { Geometry } from "../../../hw/contract/geometry.js";
import type { CoreCounts, Sample } from "../../../hw/contract/sample.js";

/** Watts at the nominal voltage and frequency. */
export interface NominalPower {
  readonly chipStatic: number;
  readonly chipDynamic: number;
  readonly memoryBackground: number;
  readonly memoryActive: number;
}

interface Target {
  readonly llc: Geometry;
  readonly misses: number;
  readonly seconds: number;
}

/**
 * The power of the sample's instructions on an LLC of another shape, given their misses and time
 * there. All other activity stays as observed, and so does the share of misses that write back.
 */
export function powerPredictor(
  machine: MachineDescription,
  { cores }: Sample,
): (target: Target) => NominalPower {
  // What lies above the LLC is the same for every shape. Over one second, static joules are watts.
  const { llc: _, memory: __, ...above } = energyOf(machine, { seconds: 1, cores }).parts;
  const leakage = sum(Object.values(above).map((part) => part.staticJoules));
  const joules = sum(Object.values(above).map((part) => part.dynamicJoules));
  const { l1i, l1d, l2, ...llcOnly } = machine;
  // Energy is linear in the counts, so one core can stand for all.
  const all = cores.slice(1).reduce<CoreCounts>(addCounts, cores[0]);
  const victims = sum(cores.map((core) => (core.l2 ?? core.l1d)?.writebacks ?? 0));
  const transfers = sum(cores.map(({ memory }) => (memory?.reads ?? 0) + (memory?.writes ?? 0)));
  const { accesses, misses: observed, writebacks } = all.llc;

  return ({ llc, misses, seconds }) => {
    const moreWritebacks = observed > 0 ? ((misses - observed) * writebacks) / observed : 0;
    const counts = {
      instructions: 0,
      cycles: 0,
      l2: { accesses: 0, misses: 0, writebacks: victims },
      llc: { accesses, misses, writebacks: writebacks + moreWritebacks },
      memory: { reads: transfers + misses - observed, writes: moreWritebacks },
    };
    const { parts } = energyOf(llcOnly, { seconds, cores: [counts], active: { llc } });
    return {
      chipStatic: leakage + (parts.llc?.staticJoules ?? 0) / seconds,
      chipDynamic: (joules + (parts.llc?.dynamicJoules ?? 0)) / seconds,
      memoryBackground: parts.memory.staticJoules / seconds,
      memoryActive: parts.memory.dynamicJoules / seconds,
    };
  };
}
