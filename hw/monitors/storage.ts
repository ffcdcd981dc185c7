// What monitors would keep in hardware, from which their energy follows.
import type { Level, MachineDescription, MonitorTable } from "../contract/description.js";
import { setCount, shadowedSets } from "../contract/geometry.js";

/** A tag with its valid bit and its place in the stack. Qureshi and Patt's has 29 bits. */
const TAG_BYTES = 4;

const COUNTER_BYTES = 4;

export function llcSets({ llc, line }: MachineDescription): number {
  return setCount(llc, line);
}

/** Shadow tags on some of a level's sets, which only accesses to those sets read. */
export function tagTable(level: Level, sampled: number, sets: number, ways: number): MonitorTable {
  return { level, bytes: sampled * ways * TAG_BYTES, share: sampled / sets };
}

/** On the sets that UMON samples, so many times as deep as the LLC. */
export function umonTable(machine: MachineDescription, reach = 1): MonitorTable {
  const sets = llcSets(machine);
  return tagTable("llc", shadowedSets("llc", sets, machine), sets, reach * machine.llc.ways);
}

/** On one LLC set in so many. */
export function sparseTable(
  machine: MachineDescription,
  oneIn: number,
  ways = machine.llc.ways,
): MonitorTable {
  const sets = llcSets(machine);
  return tagTable("llc", Math.ceil(sets / oneIn), sets, ways);
}

/** So many counters for each LLC set, which every access updates. */
export function setCounters(machine: MachineDescription, counters: number): MonitorTable {
  return { level: "llc", bytes: llcSets(machine) * counters * COUNTER_BYTES, share: 1 };
}
