import type * as z from "zod";
import type { MachineDescription, MonitorTable, PrivateLevel } from "../contract/description.js";
import type { ReadingOf } from "../contract/readings.js";
import type { Allocation } from "../contract/sample.js";
import type { Kind } from "../programs/references.js";
import type { Random } from "../tables/random.js";
import type { TagArray, WayList } from "../tables/tag-array.js";
import type { CurvesEpoch } from "./curves.js";
import type { Enforcement } from "./enforcement.js";
import type { Organisation } from "./organisation.js";
import type { PartDefinition, Steering } from "./part.js";
import type { Replacement, ReplacementKind } from "./replacement.js";
import type { Request } from "./request.js";

export enum Access {
  /** A load, store or fetch whose line stays in the cache. */
  Demand,
  /** A demand on an exclusive LLC, whose line leaves for the cache above. */
  MoveUp,
  /** A line that the cache above has evicted. */
  Victim,
  /** Monitors hear of these only if the machine says so. */
  Prefetch,
}

/** Looks on at one cache. In a private cache, the core is always 0. */
export interface Watcher {
  /** `slot` is where the cache has the line, or NONE. */
  observe(access: Access, core: number, tag: number, high: number, slot: number): void;
  filled?(set: number, way: number): void;
  /** The cache is about to give up the line in this slot. */
  evicted?(slot: number): void;
}

export function watchBoth(first: Watcher | undefined, second: Watcher): Watcher {
  if (!first) return second;
  return {
    observe(access, core, tag, high, slot) {
      first.observe(access, core, tag, high, slot);
      second.observe(access, core, tag, high, slot);
    },
    filled(set, way) {
      first.filled?.(set, way);
      second.filled?.(set, way);
    },
    evicted(slot) {
      first.evicted?.(slot);
      second.evicted?.(slot);
    },
  };
}

/** What a monitor may know of a cache. */
export interface WatchedCache {
  readonly array: TagArray;
  /** In ticks. */
  readonly latency: number;
  readonly gates: { readonly powered: WayList };
  readonly enforcement?: Enforcement;
  /** Per core, once the cache is partitioned. */
  readonly allocations?: readonly Allocation[];
  watch(watcher: Watcher): void;
}

export interface WatchedLlc extends WatchedCache {
  readonly allocations: readonly Allocation[];
  readonly request: Request;
  readonly parts: Steering & { replacement(id: string): ReplacementKind };
  readonly replacement: Pick<Replacement, "psel">;
  /** The id of the replacement policy in force. */
  readonly rule: string;
  readonly organisation: Pick<Organisation, "set">;
  /** Per core: lines held now. */
  readonly lines: ArrayLike<number>;
  /** The time of the access at hand, or of the epoch's end. */
  readonly now: number;
}

export interface RequestWatcher {
  /** The LLC has looked a request up. Its address needs an earlier one, or else 0. */
  lookedUp?(request: number, kind: Kind, needs: number): void;
  /** It comes before the request takes an MSHR. */
  issued(request: number, kind: Kind, now: number, doneAt: number): void;
}

/** What a monitor may know of a core. */
export interface WatchedCore {
  /** They are there only for a monitor that has `watchesPrivateCaches`. */
  readonly caches: Readonly<Partial<Record<PrivateLevel, WatchedCache>>>;
  /** Of all its programs so far. */
  readonly allInstructions: number;
  mshrsHeldAt(time: number): number;
  watch(watcher: RequestWatcher): void;
}

/** The parts that monitors attach to. */
export interface Chip {
  readonly llc: WatchedLlc;
  readonly cores: readonly WatchedCore[];
}

/** Running totals of all cores together. */
export interface ChipTotals {
  readonly cycles: number;
  readonly instructions: number;
  readonly llcMisses: number;
}

/** An epoch that is cut into slices has at least so many. */
export const FEWEST_SLICES = 32;

/** A monitor at work. */
export interface Monitor<Reading = unknown> {
  /** It is called before the readings of each epoch. */
  endEpoch?(): void;
  /** What it saw since the last reading. A monitor of the whole chip is asked once, for core 0. */
  read(core: number): Reading;
  /** Having this cuts each epoch into slices, after each of which it is called. */
  endSlice?(totals: ChipTotals): void;
}

export interface MonitorKind<Id extends string = string, Reading = unknown>
  extends PartDefinition<"monitor", Id> {
  /** Whether a sample has its reading for each core or once, and the reading's schema. */
  readonly scope?: "core" | "chip";
  readonly reading?: z.ZodType;
  /** It looks at the lines beside one in the real LLC, and so needs them to be its set's. */
  readonly watchesSets?: boolean | ((machine: MachineDescription) => boolean);
  watchesPrivateCaches?(machine: MachineDescription): boolean;
  /** What it would keep in hardware, for its energy. A few counters are too small to count. */
  tables?(machine: MachineDescription): MonitorTable[];
  /** It measures how misses overlap, which a trace without dependences overstates. */
  readonly measuresMlp?: boolean;
  /** `plant.noise` leaves its reading alone. */
  readonly isNoiseless?: boolean;
  /** Absent for counters that the cores and caches keep themselves. */
  attach?(machine: MachineDescription, chip: Chip, random: Random): Monitor<Reading>;
  /** What it would count, on average, of programs with these curves. Without this, it needs the machine. */
  fromCurves?(epoch: CurvesEpoch, core: number): Reading;
  /** Whether `fromCurves` holds on this machine. By default it does. */
  fitsCurves?(machine: MachineDescription): boolean;
}

interface MonitorWithReading<Id extends string, Schema extends z.ZodType>
  extends MonitorKind<Id, ReadingOf<{ reading: Schema }>> {
  readonly reading: Schema;
}

export interface CoreMonitor<Id extends string, Schema extends z.ZodType>
  extends MonitorWithReading<Id, Schema> {
  readonly scope: "core";
}

export interface ChipMonitor<Id extends string, Schema extends z.ZodType>
  extends MonitorWithReading<Id, Schema> {
  readonly scope: "chip";
}
