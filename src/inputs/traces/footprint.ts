export const FOOTPRINT_LINE = 64;

/** A slot has the two halves of an address, less its last 11 bits, and a bit for each of 32 lines. */
const GROUP_BITS = 11;
const SLOT = 3;

/**
 * Counts distinct lines in bounded memory. It is exact until its table is half full, and from there
 * keeps every second, fourth, … group of lines, as their hashes fall.
 */
export class Footprint {
  private slots = new Int32Array(SLOT * 2 ** 10);
  private groups = 0;
  private lines = 0;
  /** One group in 2 to this power is kept. */
  private thinning = 0;

  constructor(private readonly mostSlots = 2 ** 21) {}

  get isExact(): boolean {
    return this.thinning === 0;
  }

  get count(): number {
    return this.lines * 2 ** this.thinning;
  }

  add(low: number, high: number, size: number): void {
    const first = low >>> 0;
    for (let at = first - (first % FOOTPRINT_LINE); at < first + size; at += FOOTPRINT_LINE) {
      const line = 1 << ((at >>> 6) & 31);
      this.mark(at >>> GROUP_BITS, at < 2 ** 32 ? high : (high + 1) | 0, line);
    }
  }

  private mark(group: number, high: number, lines: number): void {
    const hash = mix(mix(group) ^ high);
    if (Math.clz32(mix(hash)) < this.thinning) return;
    const { slots } = this;
    let at = SLOT * (hash & (slots.length / SLOT - 1));
    while (slots[at + 2] !== 0 && (slots[at] !== group || slots[at + 1] !== high)) {
      at = (at + SLOT) % slots.length;
    }
    const known = slots[at + 2];
    for (let fresh = lines & ~known; fresh !== 0; fresh &= fresh - 1) this.lines++;
    slots[at] = group;
    slots[at + 1] = high;
    slots[at + 2] = known | lines;
    if (known === 0 && 2 * ++this.groups * SLOT > slots.length) this.makeRoom();
  }

  private makeRoom(): void {
    const old = this.slots;
    const canGrow = old.length < SLOT * this.mostSlots;
    if (!canGrow) this.thinning++;
    this.slots = new Int32Array(canGrow ? 2 * old.length : old.length);
    [this.groups, this.lines] = [0, 0];
    for (let at = 0; at < old.length; at += SLOT) {
      if (old[at + 2] !== 0) this.mark(old[at], old[at + 1], old[at + 2]);
    }
  }
}

/** Every bit of the value has a say in every bit of the result. */
function mix(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  const second = Math.imul(first ^ (first >>> 15), 0x846ca68b);
  return second ^ (second >>> 16);
}
