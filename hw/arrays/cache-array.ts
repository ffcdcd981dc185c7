/** Says where a line may be, and leaves the choice among those places to others. */
export interface CacheArray {
  /** The set of the last `find`, or NONE where there are no sets. */
  readonly set: number;
  /** The slots that the last `gather` found. */
  readonly candidates: Int32Array;
  find(core: number, tag: number, high: number): number;
  /** Gives the count of candidates for the line that was not found. An empty one ends the list. */
  gather(): number;
  /** The line takes this candidate's slot. */
  claim(index: number, core: number): void;
}
