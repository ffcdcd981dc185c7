import * as z from "zod";
import { Kind } from "../../programs/references.js";
import type { Replacement, ReplacementKind, RuleContext } from "../../seams/replacement.js";
import { NONE } from "../../tables/sentinels.js";
import type { WayList } from "../../tables/tag-array.js";
import { Lru } from "../orders/lru.js";

/** Dybdahl's, which he tuned for 16 ways. */
const [INITIAL, READ_HIT, WRITE_HIT, TOP] = [11, 60, 61, 177];

/** LRU with a counter for each line, which hits raise and the set's other accesses wear down. */
class FreqLru implements Replacement {
  isOn = true;
  readonly counters: Uint8Array;
  private readonly recency: Lru;
  private readonly ways: number;
  private readonly bypasses: Float64Array;

  constructor(private readonly context: RuleContext) {
    const { array } = context;
    this.ways = array.ways;
    this.recency = new Lru(array);
    this.counters = new Uint8Array(array.tags.length);
    this.bypasses = context.tally("bypasses");
  }

  hit(set: number, way: number): void {
    const { isRead, origin } = this.context.request;
    const step = isRead && origin.kind !== Kind.Store ? READ_HIT : WRITE_HIT;
    this.use(set, way, Math.min(TOP, this.counters[set * this.ways + way] + step));
  }

  fill(set: number, way: number): void {
    this.use(set, way, INITIAL);
  }

  victim(set: number, candidates: WayList): number {
    const { counters, recency } = this;
    if (!this.isOn) return recency.victim(set, candidates);
    const { window, bypassAbove } = this.context.machine.freqLru;
    const base = set * this.ways;
    let victim = NONE;
    for (let rank = 0, way = NONE; rank < Math.min(window, candidates.length); rank++) {
      way = recency.nextOldest(set, candidates, way);
      if (victim === NONE || counters[base + way] < counters[base + victim]) victim = way;
    }
    if (counters[base + victim] <= bypassAbove) return victim;
    this.bypasses[this.context.request.core]++;
    this.wear(set);
    return NONE;
  }

  private use(set: number, way: number, count: number): void {
    this.wear(set);
    this.counters[set * this.ways + way] = count;
    this.recency.hit(set, way);
  }

  private wear(set: number): void {
    const { counters, ways } = this;
    for (let slot = set * ways; slot < (set + 1) * ways; slot++)
      if (counters[slot] > 1) counters[slot]--;
  }
}

const settings = z.object({
  window: z.int().min(1).max(1024).default(5).describe("The oldest lines that are candidates"),
  bypassAbove: z
    .int()
    .min(0)
    .max(177)
    .default(140)
    .describe("A miss bypasses if its victim's counter is above this"),
});

declare module "../../contract/ids.js" {
  interface PartSettings {
    readonly freqLru: Readonly<z.output<typeof settings>>;
  }
}

export const freqLru: ReplacementKind<"freq-lru"> = {
  kind: "replacement",
  id: "freq-lru",
  summary: "Evicts the least used of the few oldest lines, and bypasses if all are much used",
  settings: { freqLru: settings },
  needsReuse: true,
  bypasses: true,
  canRest: true,
  attach: (context) => new FreqLru(context),
};
