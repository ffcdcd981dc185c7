import { NONE } from "../../../hw/tables/sentinels.js";
import { widened } from "./widened.js";

const WORD = 32;
const SMALLEST = 1024;

/** In place of a line: it was invalidated, and its slot still takes room. */
const HOLE = -2;

/**
 * An LRU stack of numbered lines, in which a depth costs O(log n). Each use takes the next slot in
 * time, so a line's depth is the number of later slots that are still taken. A bit marks those, and a
 * Fenwick tree adds up the words of bits. When the slots run out, the taken ones close ranks.
 */
export class LruStack {
  private slotOf = new Int32Array(SMALLEST / 2).fill(NONE);
  private lineAt = new Int32Array(SMALLEST);
  private marks = new Int32Array(SMALLEST / WORD);
  /** Over the words before the one that is being filled. */
  private tree = new Int32Array(this.marks.length + 1);
  private next = 0;
  private taken = 0;
  /** A heap of slots, the latest first. */
  private readonly holes: number[] = [];

  /** From 0, holes included. NONE for a line that it lacks. */
  depthOf(line: number): number {
    const slot = line < this.slotOf.length ? this.slotOf[line] : NONE;
    if (slot === NONE) return NONE;
    const word = slot >> 5;
    const fromHere = bitsIn(this.marks[word] >>> (slot & 31));
    if (word === this.next >> 5) return fromHere - 1;
    let earlier = bitsIn(this.marks[word]) - fromHere;
    for (let node = word; node > 0; node &= node - 1) earlier += this.tree[node];
    return this.taken - earlier - 1;
  }

  /** Puts a line on top, and gives the depth that it had. Lines slide down only into the topmost hole. */
  touch(line: number): number {
    const depth = this.depthOf(line);
    if (depth === 0) return depth;
    if (line >= this.slotOf.length) this.slotOf = widened(this.slotOf, line, NONE);
    const slot = this.slotOf[line];
    if (this.holes.length > 0 && this.holes[0] > slot) {
      this.release(this.takeTopHole());
      this.invalidate(line);
    } else if (slot !== NONE) this.release(slot);
    this.push(line);
    return depth;
  }

  /** Leaves a hole in the line's place. */
  invalidate(line: number): void {
    const { holes } = this;
    const slot = this.slotOf[line];
    if (slot === NONE) return;
    this.slotOf[line] = NONE;
    this.lineAt[slot] = HOLE;
    let at = holes.length;
    for (; at > 0 && holes[(at - 1) >> 1] < slot; at = (at - 1) >> 1)
      holes[at] = holes[(at - 1) >> 1];
    holes[at] = slot;
  }

  private takeTopHole(): number {
    const { holes } = this;
    const [top, last] = [holes[0], holes[holes.length - 1]];
    let at = 0;
    for (let child = 1; child < holes.length - 1; child = 2 * at + 1) {
      if (holes[child + 1] > holes[child]) child++;
      if (holes[child] <= last) break;
      holes[at] = holes[child];
      at = child;
    }
    holes[at] = last;
    holes.pop();
    return top;
  }

  private release(slot: number): void {
    const word = slot >> 5;
    this.marks[word] ^= 1 << (slot & 31);
    this.taken--;
    if (word !== this.next >> 5) this.count(word, -1);
  }

  private push(line: number): void {
    if (this.next === this.lineAt.length) this.closeRanks();
    this.append(line);
  }

  private append(line: number): void {
    const slot = this.next++;
    this.lineAt[slot] = line;
    if (line === HOLE) this.holes.push(slot);
    else this.slotOf[line] = slot;
    this.marks[slot >> 5] |= 1 << (slot & 31);
    this.taken++;
    if (this.next % WORD === 0) this.count(slot >> 5, bitsIn(this.marks[slot >> 5]));
  }

  private count(word: number, change: number): void {
    const { tree } = this;
    for (let node = word + 1; node < tree.length; node += node & -node) tree[node] += change;
  }

  private closeRanks(): void {
    const { lineAt, marks } = this;
    if (3 * this.taken > lineAt.length) this.lineAt = new Int32Array(2 * lineAt.length);
    this.marks = new Int32Array(this.lineAt.length / WORD);
    this.tree = new Int32Array(this.marks.length + 1);
    [this.next, this.taken, this.holes.length] = [0, 0, 0];
    for (let word = 0; word < marks.length; word++) {
      for (let bits = marks[word]; bits !== 0; bits &= bits - 1) {
        this.append(lineAt[word * WORD + 31 - Math.clz32(bits & -bits)]);
      }
    }
    this.holes.reverse();
  }
}

function bitsIn(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
