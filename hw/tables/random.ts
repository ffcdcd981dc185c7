/** A seeded generator: a Weyl sequence through MurmurHash3's 32-bit finaliser. */
export class Random {
  private state: number;

  /** Generators with one seed and different `stream`s are unrelated. */
  constructor(seed: number, ...stream: readonly number[]) {
    this.state = stream.reduce((state, part) => mix(state + mix(part + 1)), mix(seed));
  }

  /** Uniform in [0, 1). */
  fraction(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return (mix(this.state) >>> 0) / 2 ** 32;
  }

  /** A whole number in [0, limit). */
  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }
}

export function mix(value: number): number {
  const a = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35);
  return b ^ (b >>> 16);
}
