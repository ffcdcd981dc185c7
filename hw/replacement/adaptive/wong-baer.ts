import type { Replacement, ReplacementKind, RuleContext } from "../../seams/replacement.js";
import { mix } from "../../tables/random.js";
import { NONE } from "../../tables/sentinels.js";
import type { WayList } from "../../tables/tag-array.js";
import { Lru } from "../orders/lru.js";

const ENTRIES_PER_CORE = 2 ** 15;

/** After Wong and Baer: lines of instructions that have shown no temporal locality go first. */
class WongBaer implements Replacement {
  isOn = true;
  private readonly recency: Lru;
  private readonly ways: number;
  private readonly table: Uint8Array;
  /** Per slot: the entry of the instruction that read it last, or NONE, and what that said then. */
  private readonly entries: Int32Array;
  private readonly isTemporal: Uint8Array;
  /** Per set. */
  private readonly newest: Uint16Array;

  constructor(private readonly context: RuleContext) {
    const { array, machine } = context;
    this.ways = array.ways;
    this.recency = new Lru(array);
    this.table = new Uint8Array(machine.cores * ENTRIES_PER_CORE);
    this.entries = new Int32Array(array.tags.length);
    this.isTemporal = new Uint8Array(array.tags.length);
    this.newest = new Uint16Array(array.sets);
  }

  hit(set: number, way: number): void {
    if (!this.context.request.isRead) return;
    if (way !== this.newest[set]) this.mark(set * this.ways + way, 1);
    this.fill(set, way);
  }

  fill(set: number, way: number): void {
    const { isRead, core, instruction } = this.context.request;
    const slot = set * this.ways + way;
    const entry = core * ENTRIES_PER_CORE + (mix(instruction) & (ENTRIES_PER_CORE - 1));
    this.entries[slot] = isRead ? entry : NONE;
    this.isTemporal[slot] = isRead ? this.table[entry] : 0;
    this.newest[set] = way;
    this.recency.fill(set, way);
  }

  victim(set: number, candidates: WayList): number {
    const { recency, isTemporal } = this;
    const base = set * this.ways;
    const oldest = recency.victim(set, candidates);
    let chosen = NONE;
    for (let i = 0; this.isOn && i < candidates.length; i++) {
      const way = candidates.ways[i];
      if (isTemporal[base + way] === 1 || way === this.newest[set]) continue;
      if (chosen === NONE || recency.isNewer(base + chosen, base + way)) chosen = way;
    }
    // A line that is passed over loses its favour, so that a dead one cannot stay for good.
    isTemporal[base + oldest] = 0;
    const victim = chosen === NONE ? oldest : chosen;
    this.mark(base + victim, 0);
    return victim;
  }

  private mark(slot: number, bit: number): void {
    if (this.entries[slot] !== NONE) this.table[this.entries[slot]] = bit;
  }
}

export const wongBaer: ReplacementKind<"wong-baer"> = {
  kind: "replacement",
  id: "wong-baer",
  summary: "LRU in which the lines of instructions that show no reuse go first",
  needsReuse: true,
  canRest: true,
  needsPcs: true,
  attach: (context) => new WongBaer(context),
};
