import type { MachineDescription } from "../../contract/description.js";
import type { AdaptiveRule, Replacement, RuleContext } from "../../seams/replacement.js";
import type { WayList } from "../../tables/tag-array.js";
import { Lru } from "../orders/lru.js";
import {
  ALWAYS_DISTANT,
  Bimodal,
  Duel,
  type Insertion,
  lackOfLeaders,
  NEVER_DISTANT,
} from "./insertion.js";
import { Rrpvs } from "./rrpvs.js";

/** An order in which a line can be put where it goes next. */
interface Order extends Replacement {
  fillDistant(set: number, way: number): void;
}

/** An order and a rule of insertion. A write-back that hits says nothing of reuse, and moves nothing. */
class Inserting implements Replacement {
  private readonly distantFills: Float64Array;

  constructor(
    private readonly context: RuleContext,
    private readonly order: Order,
    private readonly insertion: Insertion,
  ) {
    this.distantFills = context.tally("distantFills");
  }

  hit(set: number, way: number): void {
    if (this.context.request.isRead) this.order.hit(set, way);
  }

  miss(set: number): void {
    if (this.context.request.isRead) this.insertion.miss?.(set);
  }

  victim(set: number, candidates: WayList): number {
    return this.order.victim(set, candidates);
  }

  fill(set: number, way: number): void {
    const { core, isRead } = this.context.request;
    const isDistant = this.insertion.isDistant(set, core);
    if (isDistant) this.order.fillDistant(set, way);
    else this.order.fill(set, way);
    if (isDistant && isRead) this.distantFills[core]++;
  }

  psel(core: number): number {
    return this.insertion.psel?.(core) ?? 0;
  }
}

type OrderOf = (context: RuleContext) => Order;

const recency: OrderOf = ({ array }) => new Lru(array);
const reReference: OrderOf = ({ array, machine }) => new Rrpvs(array, machine.rrip.hit);

function fixed(
  summary: string,
  orderOf: OrderOf,
  insertionOf: (machine: MachineDescription) => Insertion,
): AdaptiveRule {
  return {
    summary,
    create: (context) => new Inserting(context, orderOf(context), insertionOf(context.machine)),
  };
}

function duelling(summary: string, orderOf: OrderOf, isThreadAware: boolean): AdaptiveRule {
  const duelsOn = ({ cores }: MachineDescription): number => (isThreadAware ? cores : 1);
  return {
    summary,
    duels: true,
    whyNot: (machine) => lackOfLeaders(machine, duelsOn(machine)),
    create: (context) =>
      new Inserting(
        context,
        orderOf(context),
        new Duel(context.array.sets, duelsOn(context.machine)),
      ),
  };
}

export const bip = fixed(
  "LRU, with all fills but each 32nd put where they go next",
  recency,
  () => new Bimodal(),
);
export const dip = duelling(
  "Duels LRU against bip in a few sets, and follows the winner",
  recency,
  false,
);
export const tadip = duelling("dip with a duel for each core", recency, true);
export const srrip = fixed(
  "Predicts a long wait for a new line, and none after a hit",
  reReference,
  ({ rrip }) => (rrip.fill === "long" ? NEVER_DISTANT : ALWAYS_DISTANT),
);
export const brrip = fixed(
  "srrip, with the longest wait for all fills but each 32nd",
  reReference,
  () => new Bimodal(),
);
export const drrip = duelling(
  "Duels srrip against brrip in a few sets, and follows the winner",
  reReference,
  false,
);
export const taDrrip = duelling("drrip with a duel for each core", reReference, true);
