import { Access } from "../../seams/monitor.js";
import type { Replacement, ReplacementKind, RuleContext } from "../../seams/replacement.js";
import { hashOfLine } from "../../tables/line-map.js";
import { LruTable } from "../../tables/lru-table.js";
import { OptGen } from "../../tables/optgen.js";
import { mix } from "../../tables/random.js";
import { SaturatingCounters } from "../../tables/saturating-counters.js";
import { NONE } from "../../tables/sentinels.js";
import type { WayList } from "../../tables/tag-array.js";
import { highest } from "./rrpvs.js";
import { SampledSets } from "./sampled-sets.js";

const SAMPLED_SETS = 64;
/** The authors' 2,800 entries, for each of 16 ways. */
const HISTORY_PER_WAY = 175;
const HISTORY_WAYS = 8;
/** OPTgen looks back over so many reads for each way, in a cache with two ways fewer. */
const REACH = 8;
const SPARE_WAYS = 2;
const SIGNATURES = 2048;
const AVERSE = 7;

/** Jain and Lin's Hawkeye. It keeps the lines of instructions whose earlier ones Belady would have kept. */
class Hawkeye implements Replacement {
  private readonly sampled: SampledSets;
  private readonly optimum: OptGen;
  private readonly history: LruTable;
  private readonly lastTimes: Float64Array;
  private readonly lastSignatures: Uint16Array;
  /** Those of demands, then those of prefetches. */
  private readonly counters = new SaturatingCounters(2 * SIGNATURES, 31, 16);
  private readonly rrpvs: Uint8Array;
  private readonly signatures: Uint16Array;
  private readonly distantFills: Float64Array;

  constructor(private readonly context: RuleContext) {
    const { sets, ways, tags } = context.array;
    this.sampled = new SampledSets(sets, SAMPLED_SETS);
    this.optimum = new OptGen({ sets: this.sampled.count, ways: Math.max(1, ways - SPARE_WAYS) });
    this.history = new LruTable(Math.ceil((HISTORY_PER_WAY * ways) / HISTORY_WAYS), HISTORY_WAYS);
    this.lastTimes = new Float64Array(this.history.size);
    this.lastSignatures = new Uint16Array(this.history.size);
    this.rrpvs = new Uint8Array(tags.length);
    this.signatures = new Uint16Array(tags.length);
    this.distantFills = context.tally("distantFills");
  }

  hit(set: number, way: number): void {
    if (!this.context.request.isRead) return;
    this.learn(set);
    this.predict(set * this.context.array.ways + way);
  }

  miss(set: number): void {
    if (this.context.request.isRead) this.learn(set);
  }

  victim(set: number, candidates: WayList): number {
    const base = set * this.context.array.ways;
    const way = highest(this.rrpvs, base, candidates);
    const wasMistaken = this.rrpvs[base + way] < AVERSE && this.sampled.numbers[set] !== NONE;
    if (wasMistaken) this.counters.add(this.signatures[base + way], -1);
    return way;
  }

  fill(set: number, way: number): void {
    const { request, array } = this.context;
    const slot = set * array.ways + way;
    this.rrpvs[slot] = AVERSE;
    if (!request.isRead) return;
    if (this.counters.isHigh(this.signature())) this.age(set * array.ways, request.ways);
    else this.distantFills[request.core]++;
    this.predict(slot);
  }

  private predict(slot: number): void {
    this.signatures[slot] = this.signature();
    this.rrpvs[slot] = this.counters.isHigh(this.signatures[slot]) ? 0 : AVERSE;
  }

  /** Friendly lines grow older, but never as old as an averse one. */
  private age(base: number, { ways, length }: WayList): void {
    const { rrpvs } = this;
    for (let i = 0; i < length; i++) if (rrpvs[base + ways[i]] === AVERSE - 1) return;
    for (let i = 0; i < length; i++)
      if (rrpvs[base + ways[i]] < AVERSE - 1) rrpvs[base + ways[i]]++;
  }

  private learn(set: number): void {
    const { sampled, history, lastTimes } = this;
    const number = sampled.numbers[set];
    if (number === NONE) return;
    const { request, array } = this.context;
    const line = hashOfLine(request.tag, request.high, array.spaces[request.core]);
    const now = sampled.clocks[number]++;
    let entry = history.find(line);
    if (entry === NONE) entry = history.insert(line);
    else {
      const isInReach = now - lastTimes[entry] <= REACH * array.ways;
      const isHit = isInReach && this.optimum.grants(number, lastTimes[entry], now);
      this.counters.add(this.lastSignatures[entry], isHit ? 1 : -1);
    }
    lastTimes[entry] = now;
    this.lastSignatures[entry] = this.signature();
  }

  private signature(): number {
    const { instruction, access } = this.context.request;
    return (mix(instruction) & (SIGNATURES - 1)) + (access === Access.Prefetch ? SIGNATURES : 0);
  }
}

export const hawkeye: ReplacementKind<"hawkeye"> = {
  kind: "replacement",
  id: "hawkeye",
  summary: "Keeps the lines of instructions whose earlier lines Belady's algorithm would have kept",
  needsReuse: true,
  needsPcs: true,
  attach: (context) => new Hawkeye(context),
};
