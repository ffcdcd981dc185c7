import * as z from "zod";
import { Access } from "../../seams/monitor.js";
import type { Replacement, ReplacementKind, RuleContext } from "../../seams/replacement.js";
import { hashOfLine } from "../../tables/line-map.js";
import { LruTable } from "../../tables/lru-table.js";
import { SaturatingCounters } from "../../tables/saturating-counters.js";
import { EMPTY, NONE } from "../../tables/sentinels.js";
import type { WayList } from "../../tables/tag-array.js";
import { Lru } from "../orders/lru.js";

const ENTRIES = 32;

/** What each event adds to an instruction's counter, and the top, at which its misses bypass. */
type Weights = readonly [
  miss: number,
  hit: number,
  bypassWasRight: number,
  bypassWasWrong: number,
  fillWasWrong: number,
  leftUnused: number,
  top: number,
];

/** Dybdahl's, with the signs of the fourth and fifth as his prose and his erratum have them. */
const PRESETS = {
  new: [1, -2, 3, -1, 1, 1, 9],
  shadow: [0, 0, 1, -1, 1, 0, 3],
  replace: [0, 0, 0, 0, 0, 1, 3],
  equal: [1, -1, 1, -1, 1, 1, 3],
  tyson: [1, -1, 0, 0, 0, 0, 3],
  "tyson-2": [2, -3, 0, 0, 0, 0, 6],
} as const satisfies Record<string, Weights>;

/** An instruction for each slot. */
class Instructions {
  readonly keys: Int32Array;
  /** NONE where there is none. */
  readonly cores: Int8Array;

  constructor(slots: number) {
    this.keys = new Int32Array(slots);
    this.cores = new Int8Array(slots).fill(NONE);
  }
}

/**
 * LRU behind a counter for each instruction. Each slot also has a shadow: the line that the other
 * decision would have left there, which shows later whether this one was right.
 */
class FeedbackBypass implements Replacement {
  protected readonly table: LruTable;
  protected readonly counters: SaturatingCounters;
  protected readonly fetchers: Instructions;
  private readonly recency: Lru;
  private readonly ways: number;
  private readonly deciders: Instructions;
  private readonly shadows: Int32Array;
  private readonly wasBypass: Uint8Array;
  private readonly bypasses: Float64Array;
  private isBypassing = false;
  /** The line that the fill at hand replaces. */
  private replaced: number = EMPTY;

  constructor(
    protected readonly context: RuleContext,
    protected readonly weights: Weights,
  ) {
    const { array, machine } = context;
    const slots = array.tags.length;
    this.ways = array.ways;
    this.recency = new Lru(array);
    this.table = new LruTable(machine.cores, ENTRIES);
    this.counters = new SaturatingCounters(this.table.size, weights[6]);
    this.fetchers = new Instructions(slots);
    this.deciders = new Instructions(slots);
    this.shadows = new Int32Array(slots);
    this.wasBypass = new Uint8Array(slots);
    this.bypasses = context.tally("bypasses");
  }

  hit(set: number, way: number): void {
    const { isRead, core, instruction } = this.context.request;
    const slot = set * this.ways + way;
    this.recency.hit(set, way);
    if (!isRead) return;
    this.count(core, instruction, this.weights[1], false);
    this.creditFetcher(slot);
    if (this.wasBypass[slot] === 1) this.settle(this.deciders, slot, this.weights[2], true);
  }

  miss(set: number): void {
    const { request, array } = this.context;
    this.replaced = EMPTY;
    // A dirty line that is not here was bypassed or has been evicted.
    this.isBypassing = true;
    if (!request.isRead) return;
    this.countMiss();
    const line = hashOfLine(request.tag, request.high, array.spaces[request.core]);
    for (let slot = set * this.ways; slot < (set + 1) * this.ways; slot++) {
      if (this.shadows[slot] !== line) continue;
      const wasBypass = this.wasBypass[slot] === 1;
      this.settle(this.deciders, slot, this.weights[wasBypass ? 3 : 4], !wasBypass);
    }
    this.isBypassing = this.isAtTop();
  }

  victim(set: number, candidates: WayList): number {
    const { request, array } = this.context;
    const way = this.recency.victim(set, candidates);
    const slot = set * this.ways + way;
    if (!this.isBypassing) {
      this.replaced = hashOfLine(
        array.tags[slot],
        array.highs[slot],
        array.spaces[array.owners[slot]],
      );
      this.settle(this.fetchers, slot, this.weights[5], false);
      return way;
    }
    this.bypasses[request.core]++;
    if (request.isRead) {
      this.record(slot, hashOfLine(request.tag, request.high, array.spaces[request.core]), true);
    }
    return NONE;
  }

  fill(set: number, way: number): void {
    const slot = set * this.ways + way;
    this.recency.fill(set, way);
    this.sign(this.fetchers, slot);
    this.record(slot, this.replaced, false);
  }

  protected isAtTop(): boolean {
    const { core, instruction } = this.context.request;
    const entry = this.table.find(instruction, core);
    return entry !== NONE && this.counters.at(entry) === this.counters.top;
  }

  protected countMiss(): void {
    const { core, instruction } = this.context.request;
    this.count(core, instruction, this.weights[0], true);
  }

  /** Only a line's first hit counts, after which it no longer leaves unused. */
  protected creditFetcher(slot: number): void {
    this.settle(this.fetchers, slot, this.weights[1], false);
  }

  protected count(core: number, instruction: number, step: number, isInserted: boolean): void {
    let entry = this.table.find(instruction, core);
    if (entry === NONE && !isInserted) return;
    if (entry === NONE) {
      entry = this.table.insert(instruction, core);
      this.counters.set(entry, 0);
    }
    this.counters.add(entry, step);
  }

  /** Counts for a slot's instruction, once. */
  private settle(
    { keys, cores }: Instructions,
    slot: number,
    step: number,
    isInserted: boolean,
  ): void {
    if (cores[slot] !== NONE && step !== 0) this.count(cores[slot], keys[slot], step, isInserted);
    cores[slot] = NONE;
  }

  private record(slot: number, line: number, wasBypass: boolean): void {
    this.sign(this.deciders, slot);
    this.shadows[slot] = line;
    this.wasBypass[slot] = wasBypass ? 1 : 0;
  }

  private sign({ keys, cores }: Instructions, slot: number): void {
    const { isRead, core, instruction } = this.context.request;
    keys[slot] = instruction;
    cores[slot] = isRead ? core : NONE;
  }
}

/** Tyson et al.'s counters. A first miss does not count, and every hit counts for the line's fetcher. */
class TysonBypass extends FeedbackBypass {
  protected override countMiss(): void {
    const { core, instruction } = this.context.request;
    this.count(core, instruction, this.table.find(instruction, core) === NONE ? 0 : 1, true);
  }

  protected override creditFetcher(slot: number): void {
    const { keys, cores } = this.fetchers;
    if (cores[slot] !== NONE) this.count(cores[slot], keys[slot], -1, false);
  }
}

/** An instruction that would bypass asks memory at once, and wastes that access if it hits. */
class EarlyMiss extends FeedbackBypass {
  private readonly right = this.context.tally("earlyMisses");
  private readonly wrong = this.context.tally("falseEarlyMisses");

  override hit(set: number, way: number): void {
    if (this.context.machine.bypass.early === "predicted") this.predict(this.isAtTop(), this.wrong);
    super.hit(set, way);
  }

  override miss(set: number): void {
    this.predict(this.context.machine.bypass.early === "oracle" || this.isAtTop(), this.right);
    super.miss(set);
  }

  private predict(isMiss: boolean, counts: Float64Array): void {
    const { request } = this.context;
    request.isEarly = isMiss && request.access === Access.Demand;
    if (request.isEarly) counts[request.core]++;
  }
}

const settings = z.object({
  weights: z
    .enum(["new", "shadow", "replace", "equal", "tyson", "tyson-2"])
    .default("new")
    .describe("What each event adds to an instruction's counter"),
  early: z
    .enum(["predicted", "oracle"])
    .default("predicted")
    .describe("Which misses early-miss sends ahead"),
});

declare module "../../contract/ids.js" {
  interface PartSettings {
    readonly bypass: Readonly<z.output<typeof settings>>;
  }
}

const shared = { needsReuse: true, bypasses: true, needsPcs: true };

export const feedbackBypass: ReplacementKind<"feedback-bypass"> = {
  ...shared,
  kind: "replacement",
  id: "feedback-bypass",
  summary: "LRU, which an instruction's misses bypass while shadow tags show that to be right",
  settings: { bypass: settings },
  attach: (context) => new FeedbackBypass(context, PRESETS[context.machine.bypass.weights]),
};

export const tysonBypass: ReplacementKind<"tyson-bypass"> = {
  ...shared,
  kind: "replacement",
  id: "tyson-bypass",
  summary:
    "LRU, which the misses of an instruction bypass once it has missed three times more than it hit",
  attach: (context) => new TysonBypass(context, PRESETS.tyson),
};

export const earlyMiss: ReplacementKind<"early-miss"> = {
  ...shared,
  kind: "replacement",
  id: "early-miss",
  summary:
    "feedback-bypass, with memory asked beside the lookup when an instruction is set to bypass",
  settings: { bypass: settings },
  attach: (context) => new EarlyMiss(context, PRESETS[context.machine.bypass.weights]),
};
