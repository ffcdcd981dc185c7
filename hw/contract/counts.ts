import { PRIVATE_LEVELS, type PrivateLevel } from "./description.js";
import {
  type CacheCounts,
  type CoreCounts,
  LLC_EVENTS,
  type LlcEvent,
  type LlcEvents,
} from "./sample.js";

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

function combineEvents(a: LlcEvents, b: LlcEvents | undefined, sign: number): LlcEvents {
  const events: Partial<Record<LlcEvent, number>> = {};
  for (const event of LLC_EVENTS) {
    const count = a[event];
    if (count !== undefined) events[event] = count + sign * (b?.[event] ?? 0);
  }
  return events;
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
    ...levels,
    llc: cache(a.llc, b.llc),
    ...(a.llcEvents && { llcEvents: combineEvents(a.llcEvents, b.llcEvents, sign) }),
    ...(memory && { memory }),
  };
}
