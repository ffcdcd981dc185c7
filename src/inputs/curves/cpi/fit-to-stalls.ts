import { sum } from "../../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../../hw/contract/description.js";
import type { Stalls } from "../../../../hw/contract/sample.js";
import type { Measured, Timing } from "./model.js";
import { chainedCycles, memoryCyclesAt, overlappedCycles, privateLatencies } from "./model.js";

export type LlcStalls = Pick<Stalls, "llc" | "memory">;

/**
 * Finds what a hit and a miss cost from the stalls that each caused, per instruction. The rest of
 * the CPI does not depend on the LLC. The stall for memory gives the MLP, which then changes with
 * the number of misses, since denser misses meet in the window more often.
 */
export function timingOfStalls(
  measured: Measured,
  stalls: LlcStalls,
  machine: MachineDescription,
): Timing {
  const { width, rob, mshrs } = machine.core;
  const { llcMisses: misses, llcAccesses: accesses, boost, waitNs = 0 } = measured;
  const hits = Math.max(0, accesses - misses);
  const toLlc = machine.llc.latency;
  const toMemory = (at: number): number => toLlc + memoryCyclesAt(machine, at, waitNs);

  // Behind an independent miss the window fills, for longer than the private caches take.
  const inPrivateCaches = sum(privateLatencies(measured, machine));
  const hidden = Math.max(0, rob / width - inPrivateCaches);

  // The stalls lie between those of independent accesses and those of a single chain.
  const least = overlappedCycles(misses, machine, toMemory(boost) - hidden);
  const belowL2 = { llcAccesses: hits + misses, llcMisses: misses };
  const chained = chainedCycles(belowL2, machine, memoryCyclesAt(machine, boost, waitNs));
  const most = chained.caches + chained.memory;
  const dependence = shareOf(stalls.llc + stalls.memory - least, most - least);
  const loneStall = (at: number): number => Math.max(1, toMemory(at) - (1 - dependence) * hidden);

  const hitStall = (count: number): number => {
    if (count < hits) return (stalls.llc * count) / hits;
    // Hits that are rare hide behind the misses, so their own stalls understate what more would cost.
    const each = stalls.llc / accesses + (misses / accesses) * dependence * toLlc;
    return stalls.llc + (count - hits) * (accesses > 0 ? each : 0);
  };

  const mlp = stalls.memory > 0 && misses > 0 ? (misses * loneStall(boost)) / stalls.memory : 1;
  const seenStall = (stalls.memory * loneStall(1)) / loneStall(boost);
  // The overlap that chance explains. The rest is bursts or parallel chains, which fewer misses keep.
  const byChance =
    Math.max(0, Math.min(mlp - 1, misses * rob)) * (1 - shareOf(stalls.llc, hits * toLlc));
  const missStall = (count: number): number => {
    if (count < misses) {
      const share = count / misses;
      return (seenStall * share * (1 + byChance)) / (1 + byChance * share);
    }
    const denser = Math.max(mlp, Math.min(mshrs, mlp + (count - misses) * rob));
    const exposed = count * (dependence / mlp + (1 - dependence) / denser) - misses / mlp;
    return seenStall + Math.max(0, exposed) * loneStall(1);
  };

  const rest = measured.cpi - stalls.llc - stalls.memory;
  const fastest = Math.min(measured.cpi, 1 / width);
  return {
    dependence,
    cpi({ l2Accesses = 0, llcAccesses, llcMisses }) {
      const moreL2 = l2Accesses - (measured.l2Accesses ?? l2Accesses);
      const base = Math.max(fastest, rest + dependence * moreL2 * (machine.l2?.latency ?? 0));
      return base + hitStall(llcAccesses - llcMisses) + missStall(llcMisses);
    },
  };
}

/** From 0 to 1, and 0 of nothing. */
function shareOf(part: number, whole: number): number {
  return whole > 0 ? Math.min(1, Math.max(0, part / whole)) : 0;
}
