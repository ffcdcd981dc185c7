import { LineMap } from "../../../hw/tables/line-map.js";
import { NONE } from "../../../hw/tables/sentinels.js";

const RECENT_BITS = 11;

/** Numbers lines from 0, in the order of their first use. */
export class LineNumbers {
  count = 0;
  private readonly known = new LineMap(() => true);
  /** A direct-mapped cache of that, which most references hit: each entry's tag, upper half, space and number. */
  private readonly recent = new Int32Array(4 << RECENT_BITS);

  numberOf(tag: number, high: number, space: number): number {
    const { recent } = this;
    const at = (Math.imul(tag, 0x9e3779b1) >>> (32 - RECENT_BITS)) << 2;
    if (recent[at] !== tag || recent[at + 1] !== high || recent[at + 2] !== space)
      this.bring(at, tag, high, space);
    return recent[at + 3];
  }

  private bring(at: number, tag: number, high: number, space: number): void {
    const { recent, known } = this;
    const line = known.get(tag, high, space);
    if (line === NONE) known.set(tag, high, space, this.count);
    recent[at] = tag;
    recent[at + 1] = high;
    recent[at + 2] = space;
    recent[at + 3] = line === NONE ? this.count++ : line;
  }
}
