import { Access, type Watcher } from "../../../hw/seams/monitor.js";
import { oneSetIn, ShadowTags } from "../../../hw/seams/shadow-tags.js";
import type { TagArray } from "../../../hw/tables/tag-array.js";
import type { ProgramProfile } from "../../inputs/profiles/profile.js";
import { ReuseProfiler } from "./profiler.js";
import { widenedCounts } from "./widened.js";

/**
 * Looks on at one cache of a program that runs alone. It has the reuse distances of the accesses that
 * get there, and Chandra, Guo, Kim and Solihin's stack positions and circular sequences within its sets.
 */
export class LevelProfiler implements Watcher {
  private readonly whole = new ReuseProfiler();
  private readonly shadow: ShadowTags;
  /** Each set counts its own accesses, and each line keeps that count at its last use. */
  private readonly clocks: Float64Array;
  private usedAt = new Float64Array(256);
  private readonly lengths: Float64Array;

  constructor(private readonly array: Pick<TagArray, "sets" | "ways" | "addressing" | "setOf">) {
    this.shadow = new ShadowTags(array, array.addressing, oneSetIn(1, array.sets));
    this.clocks = new Float64Array(array.sets);
    this.lengths = new Float64Array(array.ways + 1);
  }

  /** A write-back moves a line as it does in the cache, but is not counted. */
  observe(access: Access, core: number, tag: number, high: number): void {
    const { whole } = this;
    const line = whole.lines.numberOf(tag, high, 0);
    const set = this.array.setOf(tag, high);
    const depth = this.shadow.lookUp(access, core, tag, high);
    if (line >= this.usedAt.length) this.usedAt = widenedCounts(this.usedAt, line);
    if (access === Access.Victim) whole.stack.touch(line);
    else {
      whole.use(line);
      this.lengths[depth] += ++this.clocks[set] - this.usedAt[line] + 1;
    }
    if (access === Access.MoveUp) whole.stack.invalidate(line);
    this.usedAt[line] = this.clocks[set];
  }

  take(): Pick<ProgramProfile, "reuse" | "stack"> {
    const counts = this.shadow.read();
    const lengths = counts.hits.map((hits, depth) => (hits > 0 ? this.lengths[depth] / hits : 0));
    this.lengths.fill(0);
    return { ...this.whole.take(), stack: { sets: this.array.sets, ...counts, lengths } };
  }
}
