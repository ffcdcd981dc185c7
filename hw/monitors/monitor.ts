import type { Geometry } from "../cache/tag-array.js";
import type { MachineDescription } from "../contract/description.js";
import type { MonitorReadings } from "../contract/sample.js";

export enum LlcEvent {
  /** A load, store or fetch whose line stays in the LLC. */
  Demand,
  /** A demand on an exclusive LLC, whose line leaves for the cache above. */
  MoveUp,
  /** A line that the cache above has evicted. */
  Victim,
}

export interface LlcMonitor {
  observe?(event: LlcEvent, core: number, set: number, tag: number, high: number): void;
  /** What it saw of this core since the last call. */
  read(core: number): MonitorReadings;
}

/** What a monitor may know of the LLC. */
export interface MonitoredCache {
  readonly array: Geometry;
  /** Per core: lines held now. */
  readonly lines: ArrayLike<number>;
}

export interface MonitorKind {
  readonly summary: string;
  /** Absent for counters that the cores and caches keep themselves. */
  create?(machine: MachineDescription, llc: MonitoredCache): LlcMonitor;
}
