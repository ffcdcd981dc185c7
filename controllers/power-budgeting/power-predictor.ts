import { sum } from "../../hw/contract/counts.js";
import type { MachineDescription } from "../../hw/contract/description.js";
import { energyOf } from "../../hw/contract/energy.js";
import type { Geometry } from "../../hw/contract/geometry.js";
import type { Sample } from "../../hw/contract/sample.js";

/** Watts at the nominal voltage and frequency. */
export interface NominalPower {
  readonly chipStatic: number;
  readonly chipDynamic: number;
  readonly memoryBackground: number;
  readonly memoryActive: number;
}

/**
 * The power of the sample's instructions on an LLC of another shape, given their misses and time
 * there. All other activity stays as observed, and so does the share of misses that write back.
 */
export function predictPower(
  machine: MachineDescription,
  { cores }: Sample,
  target: { readonly llc: Geometry; readonly misses: number; readonly seconds: number },
): NominalPower {
  const { llc, seconds } = target;
  const misses = sum(cores.map((core) => core.llc.misses));
  const writebacks = sum(cores.map((core) => core.llc.writebacks));
  const moreMisses = target.misses - misses;
  const moreWritebacks = misses > 0 ? (moreMisses * writebacks) / misses : 0;
  // Energy is linear in the counts, so one core can carry the change for all.
  const [first, ...others] = cores;
  const { instructions, cycles, l1i, l1d, l2, active } = first;
  const carrier = {
    instructions,
    cycles,
    l1i,
    l1d,
    l2,
    active,
    llc: {
      accesses: first.llc.accesses,
      misses: first.llc.misses + moreMisses,
      writebacks: first.llc.writebacks + moreWritebacks,
    },
    memory: {
      reads: (first.memory?.reads ?? 0) + moreMisses,
      writes: (first.memory?.writes ?? 0) + moreWritebacks,
    },
  };
  const changed = [carrier, ...others];
  const { memory, ...chip } = energyOf(machine, { seconds, cores: changed, active: { llc } }).parts;
  const parts = Object.values(chip);
  return {
    chipStatic: sum(parts.map((part) => part.staticJoules)) / seconds,
    chipDynamic: sum(parts.map((part) => part.dynamicJoules)) / seconds,
    memoryBackground: memory.staticJoules / seconds,
    memoryActive: memory.dynamicJoules / seconds,
  };
}
