import { nruColumn } from "./nru-column.js";
import { quasiPartition } from "./quasi-partition.js";
import { quotaLru } from "./quota-lru.js";
import { eprp, mi2pp, prp } from "./quota-placement.js";
import { wayMask } from "./way-mask.js";
import { wayOwnership } from "./way-ownership.js";

export const enforcers = {
  "quota-lru": quotaLru,
  "way-mask": wayMask,
  "way-ownership": wayOwnership,
  "nru-column": nruColumn,
  mi2pp,
  prp,
  eprp,
  "quasi-partition": quasiPartition,
};

export type EnforcementId = keyof typeof enforcers;

/** Any allocator of ways runs with any such enforcer. */
export function takesWays(id: EnforcementId): boolean {
  return enforcers[id].commands.includes("way-quotas");
}
