import * as z from "zod";
import type { Replacement, ReplacementKind, RuleContext } from "../../seams/replacement.js";
import { hashOfLine } from "../../tables/line-map.js";
import { mix } from "../../tables/random.js";
import { SaturatingCounters } from "../../tables/saturating-counters.js";
import { NONE } from "../../tables/sentinels.js";
import type { WayList } from "../../tables/tag-array.js";
import { Rrpvs } from "./rrpvs.js";

const SIGNATURES = 2 ** 14;
/** An address signature stands for a region of 16 KiB. */
const REGION_BITS = 14;

/** Wu et al.'s SHiP. A fill is distant if lines of its signature have been leaving with no hit. */
class Ship implements Replacement {
  private readonly order: Rrpvs;
  private readonly counters = new SaturatingCounters(SIGNATURES, 7, 1);
  /** Per slot: the signature of the read that filled it, or NONE after a write-back. */
  private readonly signatures: Int16Array;
  private readonly isReused: Uint8Array;
  private readonly distantFills: Float64Array;

  constructor(private readonly context: RuleContext) {
    const { array, machine } = context;
    this.order = new Rrpvs(array, machine.rrip.hit);
    this.signatures = new Int16Array(array.tags.length);
    this.isReused = new Uint8Array(array.tags.length);
    this.distantFills = context.tally("distantFills");
  }

  hit(set: number, way: number): void {
    const slot = set * this.context.array.ways + way;
    if (!this.context.request.isRead) return;
    this.order.hit(set, way);
    this.isReused[slot] = 1;
    if (this.signatures[slot] !== NONE) this.counters.add(this.signatures[slot], 1);
  }

  victim(set: number, candidates: WayList): number {
    const way = this.order.victim(set, candidates);
    const slot = set * this.context.array.ways + way;
    if (!this.isReused[slot] && this.signatures[slot] !== NONE)
      this.counters.add(this.signatures[slot], -1);
    return way;
  }

  fill(set: number, way: number): void {
    const { request, array } = this.context;
    const slot = set * array.ways + way;
    this.signatures[slot] = request.isRead ? this.signature() : NONE;
    this.isReused[slot] = 0;
    if (request.isRead && this.counters.at(this.signatures[slot]) === 0) {
      this.order.fillDistant(set, way);
      this.distantFills[request.core]++;
    } else this.order.fill(set, way);
  }

  private signature(): number {
    const { request, array, machine } = this.context;
    const source =
      machine.ship.signature === "pc"
        ? request.instruction
        : hashOfLine(request.tag >>> REGION_BITS, request.high, array.spaces[request.core]);
    return mix(source) & (SIGNATURES - 1);
  }
}

const settings = z.object({
  signature: z
    .enum(["pc", "address"])
    .default("pc")
    .describe("What a fill is known by: its instruction, or its 16 KiB"),
});

declare module "../../contract/ids.js" {
  interface PartSettings {
    readonly ship: Readonly<z.output<typeof settings>>;
  }
}

export const ship: ReplacementKind<"ship"> = {
  kind: "replacement",
  id: "ship",
  summary: "srrip, with the longest wait for fills by instructions whose lines get no hits",
  settings: { ship: settings },
  needsReuse: true,
  needsPcs: ({ ship }) => ship.signature === "pc",
  attach: (context) => new Ship(context),
};
