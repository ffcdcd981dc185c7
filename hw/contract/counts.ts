import { PRIVATE_LEVELS, type PrivateLevel } from "./description.js";
import type { CacheCounts, CoreCounts } from "./sample.js";

export function addCounts(a: CoreCounts, b: CoreCounts): CoreCounts {
  return combine(a, b, 1);
}

export function subtractCounts(a: CoreCounts, b: CoreCounts): CoreCounts {
  return combine(a, b, -1);
}

export function sum(values: readonly number[]): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function ipcOf({ instructions, cycles }: CoreCounts): number {
  return cycles === 0 ? 0 : instructions / cycles;
}

/** Counts that were taken in the LLC's cycles, for a core whose clock is so many times as fast. */
export function inOwnCycles(counts: CoreCounts, boost: number): CoreCounts {
  if (boost === 1) return counts;
  const { cycles, idleCycles, stalls } = counts;
  const scaled = (count: number): number => Math.floor(count * boost);
  return {
    ...counts,
    cycles: Math.ceil(cycles * boost),
    ...(idleCycles && { idleCycles: Math.ceil(idleCycles * boost) }),
    ...(stalls && {
      stalls: { ...stalls, llc: scaled(stalls.llc), memory: scaled(stalls.memory) },
    }),
  };
}

/** Counters by name, of which a core has only some. */
function combineNamed<Counts extends Partial<Record<keyof Counts, number>>>(
  a: Counts,
  b: Counts | undefined,
  sign: number,
): Counts {
  const both = { ...b, ...a };
  for (const name in both) Reflect.set(both, name, (a[name] ?? 0) + sign * (b?.[name] ?? 0));
  return both;
}

function combinePrefetches(
  { prefetches: a }: CoreCounts,
  { prefetches: b }: CoreCounts,
  sign: number,
): CoreCounts["prefetches"] {
  const both = { ...b, ...a };
  for (const level of ["l2", "llc"] as const) {
    if (a?.[level]) both[level] = combineNamed(a[level], b?.[level], sign);
  }
  return both;
}

function combine(a: CoreCounts, b: CoreCounts, sign: number): CoreCounts {
  const cache = (x: CacheCounts, y: CacheCounts): CacheCounts => ({
    accesses: x.accesses + sign * y.accesses,
    misses: x.misses + sign * y.misses,
    writebacks: x.writebacks + sign * y.writebacks,
  });
  const levels: Partial<Record<PrivateLevel, CacheCounts>> = {};
  for (const level of PRIVATE_LEVELS) {
    const [x, y] = [a[level], b[level]];
    if (x && y) levels[level] = cache(x, y);
  }
  const memory = a.memory &&
    b.memory && {
      reads: a.memory.reads + sign * b.memory.reads,
      writes: a.memory.writes + sign * b.memory.writes,
    };
  return {
    instructions: a.instructions + sign * b.instructions,
    cycles: a.cycles + sign * b.cycles,
    ...(a.idleCycles !== undefined && { idleCycles: a.idleCycles + sign * (b.idleCycles ?? 0) }),
    ...(a.mispredictions !== undefined && {
      mispredictions: a.mispredictions + sign * (b.mispredictions ?? 0),
    }),
    ...(a.stalls && { stalls: combineNamed(a.stalls, b.stalls, sign) }),
    ...levels,
    llc: cache(a.llc, b.llc),
    ...(a.llcEvents && { llcEvents: combineNamed(a.llcEvents, b.llcEvents, sign) }),
    ...((a.prefetches || b.prefetches) && { prefetches: combinePrefetches(a, b, sign) }),
    ...(a.coherence && { coherence: combineNamed(a.coherence, b.coherence, sign) }),
    ...(memory && { memory }),
  };
}
