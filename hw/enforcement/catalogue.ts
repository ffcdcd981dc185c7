import type { EnforcementId } from "../contract/ids.js";
import { bankMasks } from "./banks/bank-masks.js";
import { randomSpill } from "./banks/random-spill.js";
import { sharedSlices } from "./banks/shared-slices.js";
import { blockQuotaLru } from "./block-quota-lru.js";
import { belady, deferredBypass } from "./bounds/oracles.js";
import { evictionLottery } from "./eviction-lottery.js";
import { lowestRank } from "./lowest-rank.js";
import { nruColumn } from "./nru-column.js";
import { pinning } from "./pinning.js";
import { pseudoPartition, quasiPartition } from "./quasi-partition.js";
import { quotaLru } from "./quota-lru.js";
import { eprp, mi2pp, prp } from "./quota-placement.js";
import { sbpHybrid } from "./sets/sbp-hybrid.js";
import { setPartition } from "./sets/set-partition.js";
import { vantage } from "./vantage.js";
import { globalCountLru, privateSharedLru, softQuotaLru } from "./way-limits.js";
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
  "pseudo-partition": pseudoPartition,
  "eviction-lottery": evictionLottery,
  "lowest-rank": lowestRank,
  vantage,
  "block-quota-lru": blockQuotaLru,
  "soft-quota-lru": softQuotaLru,
  "global-count-lru": globalCountLru,
  "private-shared-lru": privateSharedLru,
  "set-partition": setPartition,
  "sbp-hybrid": sbpHybrid,
  "bank-masks": bankMasks,
  "shared-slices": sharedSlices,
  "random-spill": randomSpill,
  pinning,
  belady,
  "deferred-bypass": deferredBypass,
};

declare module "../contract/ids.js" {
  interface Catalogues {
    enforcers: typeof enforcers;
  }
}

/** Any allocator of ways runs with any such enforcer. */
export function takesWays(id: EnforcementId): boolean {
  return enforcers[id].commands.includes("way-quotas");
}
