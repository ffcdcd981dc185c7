import { sum } from "../../../hw/contract/counts.js";
import { Kind, type Program } from "../../../hw/programs/references.js";
import { DataCursor, Step } from "./data-cursor.js";
import type { Profiler } from "./profiler.js";

const NEVER = Number.POSITIVE_INFINITY;

/** Threads that take turns, one reference each. */
export class Interleaving {
  private readonly cursors: readonly DataCursor[];

  /** `barriers` has each thread's instructions between two, or 0 where it takes no part. */
  constructor(
    programs: readonly Program[],
    line: number,
    private readonly barriers: readonly number[] = [],
  ) {
    this.cursors = programs.map((program) => new DataCursor(program, line));
  }

  get instructions(): number[] {
    return this.cursors.map(({ instructions }) => instructions);
  }

  /** Takes each thread so many instructions further, or if that is undefined to the end of its pass. */
  async run(
    lengths: readonly (number | undefined)[],
    profiler: Pick<Profiler, "add" | "addMany">,
  ): Promise<number> {
    const starts = this.instructions;
    const ends = starts.map((start, thread) => start + (lengths[thread] ?? NEVER));
    const goesOn = (thread: number): boolean => this.cursors[thread].instructions < ends[thread];
    for (let threads = [...ends.keys()]; threads.length > 0; threads = threads.filter(goesOn)) {
      for (const thread of threads) {
        const cursor = this.cursors[thread];
        cursor.limit = Math.min(
          ends[thread],
          cursor.instructions + (this.barriers[thread] || NEVER),
        );
      }
      const active = [...threads];
      for (let turn = this.takeTurns(active, 0, profiler); active.length > 0; ) {
        const [thread, cursor] = [active[turn], this.cursors[active[turn]]];
        const isOver =
          ends[thread] === NEVER
            ? cursor.instructions > starts[thread]
            : cursor.instructions === cursor.limit;
        if (!(await cursor.refill()) && isOver) {
          if (ends[thread] === NEVER) ends[thread] = cursor.instructions;
          active.splice(turn, 1);
        }
        turn = this.takeTurns(active, turn, profiler);
      }
    }
    return sum(this.instructions) - sum(starts);
  }

  /** Drops those that reach their limits, and gives the turn of the first that needs input. */
  private takeTurns(
    active: number[],
    first: number,
    profiler: Pick<Profiler, "add" | "addMany">,
  ): number {
    for (let turn = first; active.length > 0; ) {
      if (turn >= active.length) turn = 0;
      const thread = active[turn];
      const cursor = this.cursors[thread];
      const step = cursor.step();
      if (step === Step.Starved) return turn;
      if (step === Step.AtLimit) active.splice(turn, 1);
      else if (active.length === 1 && profiler.addMany) {
        profiler.addMany(cursor.tags, cursor.highs, cursor.at, cursor.end);
        cursor.at = cursor.end;
      } else {
        const { at } = cursor;
        profiler.add(thread, cursor.tags[at], cursor.highs[at], cursor.kinds[at] === Kind.Store);
        turn++;
      }
    }
    return 0;
  }
}
