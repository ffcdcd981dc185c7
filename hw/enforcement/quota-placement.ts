import type { Partition } from "../contract/command.js";
import { PriorityStack } from "../replacement/orders/priority-stack.js";
import type { Enforcer, Layout } from "../seams/enforcement.js";
import type { Store } from "../seams/organisation.js";
import { QuotaLru } from "./quota-lru.js";

interface Rule {
  /** The positions that a hit gains. */
  readonly step: number;
  /** `isShort` if the core held less than its quota of the set. */
  inserted(top: number, middle: number, isShort: boolean): number;
}

/** Mahrom's schemes: the victims of `quota-lru`, in a stack that a line has to climb. */
class QuotaPlacement extends QuotaLru {
  readonly replacement: PriorityStack;

  constructor(cache: Store, { step, inserted }: Rule) {
    super(cache);
    const { placement, cores } = cache.machine;
    const parts = placement.middle === "half" ? 2 : cores;
    this.replacement = new PriorityStack(cache.array, {
      inserted: (_owner, height) => inserted(height, Math.ceil(height / parts), this.wasShort),
      promoted: (position) => position + step,
    });
  }

  override apply(command: Partition): Layout {
    const layout = super.apply(command);
    this.replacement.height = this.waysInUse;
    return layout;
  }
}

function placing(summary: string, rule: Rule): Enforcer {
  return {
    summary,
    commands: ["way-quotas"],
    hasOwnReplacement: true,
    create: (cache) => new QuotaPlacement(cache, rule),
  };
}

export const mi2pp = placing("Quotas, with fills in the middle and two positions up for a hit", {
  step: 2,
  inserted: (_top, middle) => middle,
});

export const prp = placing("Quotas, with fills on top below the quota, and else at the bottom", {
  step: 1,
  inserted: (top, _middle, isShort) => (isShort ? top : 1),
});

export const eprp = placing("Quotas, with fills on top below the quota, and else in the middle", {
  step: 1,
  inserted: (top, middle, isShort) => (isShort ? top : middle),
});
