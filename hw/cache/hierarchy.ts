import {
  type MachineDescription,
  PRIVATE_LEVELS,
  type PrivateLevel,
} from "../contract/description.js";
import type { Geometry } from "../contract/geometry.js";
import type { CacheCounts } from "../contract/sample.js";
import { Random } from "../random.js";
import type { Port } from "./port.js";
import { PrivateCache } from "./private-cache.js";
import type { SharedCache } from "./shared-cache.js";

/** One core's way into the LLC. */
class LlcPort implements Port {
  readonly latency: number;

  constructor(
    private readonly llc: SharedCache,
    private readonly core: number,
  ) {
    this.latency = llc.latency;
  }

  get filledDirty(): boolean {
    return this.llc.filledDirty;
  }

  read(tag: number, high: number, now: number): number {
    return this.llc.read(this.core, tag, high, now);
  }

  fill(tag: number, high: number, now: number): number {
    return this.llc.fill(this.core, tag, high, now);
  }

  write(tag: number, high: number, now: number): number {
    return this.llc.write(this.core, tag, high, now);
  }

  takeVictim(tag: number, high: number, dirty: boolean, now: number): void {
    this.llc.takeVictim(this.core, tag, high, dirty, now);
  }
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

  constructor(machine: MachineDescription, llc: SharedCache, core: number, seed: number) {
    const build = (level: PrivateLevel, next: Port): PrivateCache | undefined => {
      const description = machine[level];
      if (!description) return undefined;
      // Not seeded by core, so that a program's private caches behave the same when it runs alone.
      const random = new Random(seed, PRIVATE_LEVELS.indexOf(level));
      const cache = new PrivateCache(description, machine, next, random);
      llc.above[core].push(cache);
      return cache;
    };
    const port = new LlcPort(llc, core);
    this.l2 = build("l2", port);
    const belowL1 = this.l2 ?? port;
    this.l1i = build("l1i", belowL1);
    this.l1d = build("l1d", belowL1);
    this.instructionSide = this.l1i ?? belowL1;
    this.dataSide = this.l1d ?? belowL1;
  }

  counts(): Partial<Record<PrivateLevel, CacheCounts>> {
    return this.byLevel(({ counters }) => ({ ...counters }));
  }

  active(): Partial<Record<PrivateLevel, Geometry>> {
    return this.byLevel(({ gates }) => gates.active);
  }

  private byLevel<Value>(
    read: (cache: PrivateCache) => Value,
  ): Partial<Record<PrivateLevel, Value>> {
    const values: Partial<Record<PrivateLevel, Value>> = {};
    for (const level of PRIVATE_LEVELS) {
      const cache = this[level];
      if (cache) values[level] = read(cache);
    }
    return values;
  }
}
