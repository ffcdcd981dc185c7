import type { MachineDescription } from "../contract/description.js";
import type { ReplacementId } from "../contract/ids.js";
import { customPart } from "../contract/parts.js";
import { known } from "../seams/part.js";
import type { ReplacementKind, ReplacementOrder } from "../seams/replacement.js";
import { earlyMiss, feedbackBypass, tysonBypass } from "./adaptive/bypass.js";
import { freqLru } from "./adaptive/freq-lru.js";
import { hawkeye } from "./adaptive/hawkeye.js";
import { bip, brrip, dip, drrip, srrip, taDrrip, tadip } from "./adaptive/inserting.js";
import { mockingjay } from "./adaptive/mockingjay.js";
import { rdm, rdmSc } from "./adaptive/rdm.js";
import { ship } from "./adaptive/ship.js";
import { wongBaer } from "./adaptive/wong-baer.js";
import { fifo } from "./orders/fifo.js";
import { lru } from "./orders/lru.js";
import { nmru } from "./orders/nmru.js";
import { nru } from "./orders/nru.js";
import { plru } from "./orders/plru.js";
import { random } from "./orders/random.js";

/** Any level can have these. */
export const replacementOrders = [lru, fifo, plru, random, nmru, nru] as const;

/** The LLC can have any of these. */
export const replacementPolicies = [
  ...replacementOrders,
  bip,
  dip,
  tadip,
  srrip,
  brrip,
  drrip,
  taDrrip,
  ship,
  hawkeye,
  mockingjay,
  rdm,
  rdmSc,
  freqLru,
  wongBaer,
  feedbackBypass,
  tysonBypass,
  earlyMiss,
] as const;

declare module "../contract/ids.js" {
  interface Catalogues {
    replacementOrders: (typeof replacementOrders)[number];
    replacementPolicies: (typeof replacementPolicies)[number];
  }
}

export function orderNamed(id: ReplacementId): ReplacementOrder {
  return known(replacementOrders, id);
}

export function builtInReplacement(id: string): ReplacementKind {
  return known(replacementPolicies, id);
}

/** What is known of the LLC's replacement policy. Undefined for one that any level can have. */
export function adaptiveRuleOf(
  machine: MachineDescription,
): Omit<ReplacementKind, "attach"> | undefined {
  const id = machine.llc.replacement;
  const custom = customPart(machine, id, "replacement");
  if (custom) return { kind: "replacement", id, summary: custom.summary };
  return replacementOrders.some((order) => order.id === id) ? undefined : builtInReplacement(id);
}
