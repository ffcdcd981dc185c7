import {
  type MachineDescription,
  PRIVATE_LEVELS,
  type PrivateLevel,
} from "../contract/description.js";
import type { Port } from "../seams/port.js";
import { Random } from "../tables/random.js";
import { PrivateCache } from "./private-cache.js";

/** The machine as a program uses it. A cache-filtered trace goes straight to the LLC, past the TLBs too. */
export function cachesFor(machine: MachineDescription, isFiltered: boolean): MachineDescription {
  const { l1i, l1d, l2, paging, ...rest } = machine;
  return isFiltered ? { ...rest, paging: { ...paging, tlbs: false } } : machine;
}

/** A value for each private level that is there. */
export function byPrivateLevel<Cache, Value>(
  caches: Readonly<Partial<Record<PrivateLevel, Cache>>>,
  read: (cache: Cache, level: PrivateLevel) => Value,
): Partial<Record<PrivateLevel, Value>> {
  const values: Partial<Record<PrivateLevel, Value>> = {};
  for (const level of PRIVATE_LEVELS) {
    const cache = caches[level];
    if (cache) values[level] = read(cache, level);
  }
  return values;
}

/** One core's private caches, wired to each other and to the LLC. */
export class Hierarchy {
  readonly l1i: PrivateCache | undefined;
  readonly l1d: PrivateCache | undefined;
  readonly l2: PrivateCache | undefined;
  /** The first level that a fetch reaches. */
  readonly instructionSide: Port;
  /** The first level that a load or store reaches. */
  readonly dataSide: Port;

  constructor(machine: MachineDescription, llc: Port, seed: number) {
    const build = (level: PrivateLevel, next: Port): PrivateCache | undefined => {
      const cache = machine[level];
      // Not seeded by core, so that a program's private caches behave the same when it runs alone.
      const random = new Random(seed, PRIVATE_LEVELS.indexOf(level));
      return cache && new PrivateCache({ cache, machine, next, random });
    };
    this.l2 = build("l2", llc);
    const belowL1 = this.l2 ?? llc;
    this.l1i = build("l1i", belowL1);
    this.l1d = build("l1d", belowL1);
    this.instructionSide = this.l1i ?? belowL1;
    this.dataSide = this.l1d ?? belowL1;
  }
}
