/** A load that has reached the prefetcher's level. It is refilled in place. */
export interface Load {
  /** The low half of its line's number, and the upper half of its address. */
  line: number;
  high: number;
  pc: number;
  /** It met a prefetch that was still on its way. */
  isLate: boolean;
}

/** Asks for the line that lies so many from the load's. */
export type Ask = (distance: number) => void;

export interface PrefetcherKind {
  readonly summary: string;
  readonly needsPcs?: boolean;
  /** With half the MSHRs busy, its lines go only as far as the next level. */
  readonly yieldsWhenBusy?: boolean;
  create(linesPerPage: number, ask: Ask): (load: Readonly<Load>) => void;
}
