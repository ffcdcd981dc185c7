import type { MachineDescription } from "../../contract/description.js";
import type { Replacement, ReplacementKind, RuleContext } from "../../seams/replacement.js";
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
import { Rrpvs, rripSettings } from "./rrpvs.js";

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

/** An order, with the settings that it goes by. */
interface OrderKind extends Pick<ReplacementKind, "settings"> {
  create(context: RuleContext): Order;
}

const recency: OrderKind = { create: ({ array }) => new Lru(array) };
const reReference: OrderKind = {
  settings: { rrip: rripSettings },
  create: ({ array, machine }) => new Rrpvs(array, machine.rrip.hit),
};

function inserting<Id extends string>(
  id: Id,
  summary: string,
  { settings, create }: OrderKind,
  insertionOf: (context: RuleContext) => Insertion,
): ReplacementKind<Id> {
  return {
    kind: "replacement",
    id,
    summary,
    settings,
    attach: (context) => new Inserting(context, create(context), insertionOf(context)),
  };
}

function duelling<Id extends string>(
  id: Id,
  summary: string,
  order: OrderKind,
  isThreadAware: boolean,
): ReplacementKind<Id> {
  const duelsOn = ({ cores }: MachineDescription): number => (isThreadAware ? cores : 1);
  return {
    ...inserting(
      id,
      summary,
      order,
      ({ array, machine }) => new Duel(array.sets, duelsOn(machine)),
    ),
    duels: true,
    whyNot: (machine) => lackOfLeaders(machine, duelsOn(machine)),
  };
}

export const bip: ReplacementKind<"bip"> = inserting(
  "bip",
  "LRU, with all fills but each 32nd put where they go next",
  recency,
  () => new Bimodal(),
);
export const dip: ReplacementKind<"dip"> = duelling(
  "dip",
  "Duels LRU against bip in a few sets, and follows the winner",
  recency,
  false,
);
export const tadip: ReplacementKind<"tadip"> = duelling(
  "tadip",
  "dip with a duel for each core",
  recency,
  true,
);
export const srrip: ReplacementKind<"srrip"> = inserting(
  "srrip",
  "Predicts a long wait for a new line, and none after a hit",
  reReference,
  ({ machine: { rrip } }) => (rrip.fill === "long" ? NEVER_DISTANT : ALWAYS_DISTANT),
);
export const brrip: ReplacementKind<"brrip"> = inserting(
  "brrip",
  "srrip, with the longest wait for all fills but each 32nd",
  reReference,
  () => new Bimodal(),
);
export const drrip: ReplacementKind<"drrip"> = duelling(
  "drrip",
  "Duels srrip against brrip in a few sets, and follows the winner",
  reReference,
  false,
);
export const taDrrip: ReplacementKind<"ta-drrip"> = duelling(
  "ta-drrip",
  "drrip with a duel for each core",
  reReference,
  true,
);
