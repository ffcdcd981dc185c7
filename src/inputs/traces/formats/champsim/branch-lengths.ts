/** In bytes, x86's two forms of a conditional jump. */
const SHORT = 2;
const NEAR = 6;

const REMEMBERED = 4096;

/** Tells a conditional branch's outcome by the next address, in a format with no flag and no sizes. */
export class BranchLengths {
  /** By the low bits of their addresses: branches that have fallen through after two bytes. */
  private readonly short = new Int32Array(REMEMBERED);

  /** A short branch that skips four bytes looks like a near one that falls through, until it falls through itself. */
  isTaken(pc: number, next: number): boolean {
    const distance = (next - pc) | 0;
    const slot = pc & (REMEMBERED - 1);
    if (distance === SHORT) this.short[slot] = pc;
    return distance !== (this.short[slot] === pc ? SHORT : NEAR);
  }
}
