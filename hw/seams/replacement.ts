import type { MachineDescription } from "../contract/description.js";
import type { Geometry } from "../contract/geometry.js";
import type { LlcEvent } from "../contract/sample.js";
import type { Random } from "../tables/random.js";
import type { TagArray, WayList } from "../tables/tag-array.js";
import type { Request } from "./request.js";

/** Ranks the lines of one cache. The cache fills an empty way without asking for a victim. */
export interface Replacement {
  hit(set: number, way: number): void;
  fill(set: number, way: number): void;
  /** One of the candidates, which are never none. At the LLC, NONE lets the line pass it by. */
  victim(set: number, candidates: WayList): number;
  /** At the LLC, it comes before any `victim` and `fill`. */
  miss?(set: number): void;
  /** The duelling counter that a core's fills follow. */
  psel?(core: number): number;
  /** While false, it keeps learning but evicts as LRU does. */
  isOn?: boolean;
}

export interface ReplacementRule {
  readonly summary: string;
  create(geometry: Geometry, random: Random): Replacement;
}

/** What a rule of the LLC may know. */
export interface RuleContext {
  readonly machine: MachineDescription;
  readonly array: TagArray;
  readonly random: Random;
  readonly request: Request;
  /** The counters of an event, one for each core. Samples have those that were asked for. */
  tally(event: LlcEvent): Float64Array;
}

/** A rule that goes by the access, and so is for the LLC alone. */
export interface AdaptiveRule {
  readonly summary: string;
  readonly bypasses?: boolean;
  /** It learns from the hits on lines that it keeps. */
  readonly needsReuse?: boolean;
  readonly duels?: boolean;
  /** It has `isOn`. */
  readonly canRest?: boolean;
  needsPcs?(machine: MachineDescription): boolean;
  /** Why it cannot work on this machine, as the rest of a sentence that starts with its id. */
  whyNot?(machine: MachineDescription): string | undefined;
  create(context: RuleContext): Replacement;
}
