import type { MachineDescription } from "../../contract/description.js";
import { PAGE_BITS, PAGE_BYTES } from "../../contract/geometry.js";
import { toTicks } from "../../contract/ticks.js";
import type { Port } from "../../seams/port.js";
import { LineMap } from "../../tables/line-map.js";
import { NONE } from "../../tables/sentinels.js";
import type { Moment } from "../../timing/moment.js";
import { Frames } from "./frames.js";
import { Tlb } from "./tlb.js";

/** A page table has so many entries, each of which covers a whole table of the level below. */
const ENTRIES_PER_TABLE = 512;

/** The upper half of the addresses of the page tables, which lie where no program's do. */
const TABLES = 0xa0000000 | 0;

/** A core's paging: where its pages lie, and what it costs to find that out. */
export class Translation {
  /** The physical line of the access translated last. */
  tag = 0;
  high = 0;

  private readonly frames: Frames;
  private readonly tlbs: { code: Tlb; data: Tlb; shared: Tlb } | undefined;
  private readonly touched = new LineMap(() => true);

  private constructor(
    private readonly machine: MachineDescription,
    private readonly caches: Port,
    seed: number,
  ) {
    const { pages, tlbs, itlb, dtlb, stlb } = machine.paging;
    // Not seeded by core, so that threads agree, and a program has the same frames when it runs alone.
    this.frames = new Frames(pages === "scattered", seed);
    if (tlbs) this.tlbs = { code: new Tlb(itlb), data: new Tlb(dtlb), shared: new Tlb(stlb) };
  }

  /** None where addresses are used as they are, at no cost. Walks read through the given caches. */
  static of(machine: MachineDescription, caches: Port, seed: number): Translation | undefined {
    const { pages, tlbs } = machine.paging;
    return pages === "scattered" || tlbs ? new Translation(machine, caches, seed) : undefined;
  }

  /** Translates an access that the first TLB serves. Says false, and does nothing, for any other. */
  tryHit(isFetch: boolean, tag: number, high: number, at: Moment): boolean {
    const { tlbs } = this;
    if (tlbs && !(isFetch ? tlbs.code : tlbs.data).find(tag, high, at)) return false;
    this.locate(tag, high);
    return true;
  }

  miss(isFetch: boolean, tag: number, high: number, at: Moment): void {
    const { tlbs } = this;
    const { paging, core } = this.machine;
    if (!tlbs) return;
    at.add(toTicks(paging.stlb.latency, core));
    if (!tlbs.shared.find(tag, high, at)) {
      this.walk(tag, high, at);
      tlbs.shared.insert(tag, high, at);
    }
    (isFetch ? tlbs.code : tlbs.data).insert(tag, high, at);
    this.locate(tag, high);
  }

  /** Reads the lowest levels of the page table, each after the one above. */
  private walk(low: number, high: number, at: Moment): void {
    const { paging, core, line } = this.machine;
    const page = (high >>> 0) * 2 ** (32 - PAGE_BITS) + (low >>> PAGE_BITS);
    for (let level = paging.walkReads - 1; level >= 0; level--) {
      const offset =
        paging.tables === "radix" ? 8 * Math.floor(page / ENTRIES_PER_TABLE ** level) : page * line;
      this.locate(offset | (line - 1), (TABLES + (level << 26) + Math.floor(offset / 2 ** 32)) | 0);
      this.caches.read(this.tag, this.high, at);
    }
    const tag = low | (PAGE_BYTES - 1);
    if (paging.faultCycles === 0 || this.touched.get(tag, high, 0) !== NONE) return;
    this.touched.set(tag, high, 0, 0);
    at.add(toTicks(paging.faultCycles, core));
  }

  private locate(tag: number, high: number): void {
    const { frames } = this;
    frames.place(tag, high);
    this.tag = frames.low | (tag & (PAGE_BYTES - 1));
    this.high = frames.high;
  }
}
