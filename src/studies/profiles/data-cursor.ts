import { Kind, type Program, References } from "../../../hw/programs/references.js";

export enum Step {
  /** The cursor is on a line. */
  Ready,
  /** The batch has ended, so `refill` must be called. */
  Starved,
  /** The next instruction is past its limit. */
  AtLimit,
}

const AHEAD = 1024;

/** A record of 65,535 bytes spans this many of the shortest lines. */
const MOST_LINES = 2 ** 14 + 1;

const DATA_KINDS = (1 << Kind.Load) | (1 << Kind.Store);

/** Walks a program's loads and stores, a line at a time, counting instructions as a core does. */
export class DataCursor {
  /** The lines that it has read ahead, the place among them that it is on, and their end. */
  readonly tags = new Int32Array(AHEAD + MOST_LINES);
  readonly highs = new Int32Array(this.tags.length);
  readonly kinds = new Uint8Array(this.tags.length);
  at = 0;
  end = 0;
  /** Up to the last of those lines. */
  instructions = 0;
  limit = Number.POSITIVE_INFINITY;

  private batch = new References(0);
  private record = 0;
  /** Those instructions of that record which came before a limit. */
  private counted = 0;

  constructor(
    private readonly program: Program,
    private readonly line: number,
  ) {}

  /** Says false at the end of a pass. */
  async refill(): Promise<boolean> {
    const batch = await this.program.next();
    this.batch = batch ?? new References(0);
    this.record = 0;
    return batch !== undefined;
  }

  step(): Step {
    if (++this.at < this.end) return Step.Ready;
    this.at = 0;
    this.instructions -= this.counted;
    this.end = this.readAhead();
    const isAtLimit = this.record < this.batch.length && this.end < AHEAD;
    this.counted = isAtLimit ? this.limit - this.instructions : 0;
    this.instructions += this.counted;
    if (this.end > 0) return Step.Ready;
    return isAtLimit ? Step.AtLimit : Step.Starved;
  }

  private readAhead(): number {
    const { batch, line, limit } = this;
    const { kinds, lows, highs, sizes, instructions, length } = batch;
    let { record } = this;
    let [before, count] = [this.instructions, 0];
    for (; record < length && count < AHEAD && before + instructions[record] <= limit; record++) {
      before += instructions[record];
      // Every record is written and only data is kept, since a branch on the kind is hard to predict.
      const isData = (DATA_KINDS >> kinds[record]) & 1;
      this.tags[count] = lows[record] | (line - 1);
      this.highs[count] = highs[record];
      this.kinds[count] = kinds[record];
      count += isData;
      const span = isData * ((lows[record] & (line - 1)) + sizes[record]);
      for (let reached = line; reached < span; reached += line) this.continueAt(count++);
    }
    this.instructions = before;
    this.record = record;
    return count;
  }

  private continueAt(at: number): void {
    const { tags, highs, kinds } = this;
    tags[at] = tags[at - 1] + this.line;
    highs[at] = highs[at - 1] + (tags[at - 1] === -1 ? 1 : 0);
    kinds[at] = kinds[at - 1];
  }
}
