import type { Section } from "./section.js";

/** A cache or a TLB of ChampSim's, with the defaults that ChampSim works out for what a file leaves out. */
export class ChampsimCache {
  readonly sets: number;
  readonly ways: number;
  /** In its own cycles. A lookup takes the first, and a fill the second. */
  readonly hitCycles: number;
  readonly fillCycles: number;

  constructor(
    readonly section: Section,
    usual: { readonly sets: number; readonly ways: number },
    entryBytes: number,
  ) {
    const given = (key: string): number | undefined => {
      const exponent = section.optional(`log2_${key}`);
      return section.optional(key) ?? (exponent === undefined ? undefined : 2 ** exponent);
    };
    const size = given("size");
    this.ways = given("ways") ?? usual.ways;
    const sets = given("sets") ?? (size === undefined ? usual.sets : size / this.ways / entryBytes);
    this.sets = 2 ** Math.ceil(Math.log2(Math.floor(sets)));
    const bySize = Math.round((this.sets * this.ways) ** 0.343 * 0.416);
    const latency = Math.max(2, section.number("latency", bySize));
    this.fillCycles = section.number("fill_latency", Math.ceil(latency / 2));
    this.hitCycles = section.number("hit_latency", latency - this.fillCycles);
  }

  get lookupsPerCycle(): number {
    return Math.max(1, this.section.number("max_tag_check", this.sets >> 9));
  }

  get mshrs(): number {
    const given = this.section.optional("mshr_size");
    const fills = (): number => this.section.number("max_fill", this.lookupsPerCycle);
    return Math.max(1, given ?? (this.sets * this.fillCycles * fills()) >> 4);
  }
}
