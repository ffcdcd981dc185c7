// What a report needs of a controller, as plain JSON, so that a log can hold it and no code has to run.

/** What does not change during a run. */
export interface Portrait {
  readonly summary: string;
  readonly readsShadowTags: boolean;
  /** Its promise on power, and whether that leaves memory out. */
  readonly watts?: number | "reference";
  readonly covers?: "chip" | "system";
  readonly outline?: Outline;
}

/** A statechart's states and transitions. */
export interface Outline {
  readonly regions: readonly OutlineRegion[];
  readonly arrows: readonly OutlineArrow[];
}

/** A part of a statechart that is in one state at a time. */
export interface OutlineRegion {
  /** Its path, which is empty for a whole statechart. */
  readonly name: string;
  /** Paths within it, and the place of the first one that it is in. */
  readonly states: readonly string[];
  readonly start: number;
}

export interface OutlineArrow {
  readonly from: string;
  readonly to: string;
  readonly label: string;
  /** The place of its region, and those of its ends in that. Absent if it belongs to no one region. */
  readonly link?: {
    readonly region: number;
    readonly from: number | "anywhere";
    readonly to: number | "anywhere";
  };
}

export type Scalar = number | string | null;

/** A signal, or what a policy shows in its place, by label. */
export interface Tables {
  readonly facts?: readonly (readonly [label: string, value: Scalar])[];
  readonly byCore?: readonly (readonly [label: string, values: readonly Scalar[]])[];
  /** Each is one list, or one for each core. */
  readonly lists?: readonly (readonly [
    label: string,
    lists: readonly (readonly (number | null)[])[],
  ])[];
  /** How many more values there was no room for. */
  readonly omitted?: number;
}

/** Why one step went as it did. */
export interface Account {
  /** The transitions taken, as places in the outline's `arrows`. */
  readonly arrows: readonly number[];
  readonly reason?: string;
  readonly tables?: Tables;
  /** By level and core: the misses at 1, 2, … ways that the policy went by. */
  readonly missCurves?: {
    readonly label: string;
    readonly levels: Readonly<Partial<Record<string, readonly (readonly number[])[]>>>;
  };
  /** The signal's own `budget`, where it has one. */
  readonly budget?: number;
}
