import { PAGE_BITS } from "../../contract/geometry.js";
import { mix } from "../../tables/random.js";

const LOW_BITS = 2 ** (32 - PAGE_BITS) - 1;

/**
 * Places pages in physical memory as if at random. It is a Feistel network on the page number, so no
 * two pages share a frame, and it needs no table.
 */
export class Frames {
  /** Of the page placed last: the frame's part of an address's lower half, and the upper half. */
  low = 0;
  high = 0;
  private readonly key: number;

  constructor(
    private readonly isScattered: boolean,
    seed: number,
  ) {
    this.key = mix(seed + 1);
  }

  place(address: number, upperHalf: number): void {
    let page = address >>> PAGE_BITS;
    let high = upperHalf;
    for (let round = 0; this.isScattered && round < 2; round++) {
      high ^= mix((page ^ this.key) + round);
      page ^= mix(high) & LOW_BITS;
    }
    this.low = page << PAGE_BITS;
    this.high = high;
  }
}
