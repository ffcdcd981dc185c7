import { fixed } from "./baselines/fixed.js";
import { lru } from "./baselines/lru.js";
import { staticPartition } from "./baselines/static.js";
import { gcdCmpMcr } from "./multi-level/gcd-cmp-mcr.js";
import { gcdMcr } from "./multi-level/gcd-mcr.js";
import { pcp } from "./multi-level/pcp.js";
import type { Policy } from "./policy.js";
import { cachePowerBudgeting } from "./power-budgeting/cache-power-budgeting.js";
import { coopLlcResizing } from "./symbiotic/coop-llc-resizing.js";
import { independentResizing } from "./symbiotic/independent-resizing.js";
import { lpPws } from "./symbiotic/lp-pws.js";
import { pws } from "./symbiotic/pws.js";
import { scrWtt } from "./symbiotic/scr-wtt.js";
import { minMisses } from "./utility/min-misses.js";
import { ucp } from "./utility/ucp.js";
import { wayAdaptable } from "./way-adaptive/way-adaptable.js";
import { wayAlloc } from "./way-adaptive/way-alloc.js";
import { wayAllocPower } from "./way-adaptive/way-alloc-power.js";

export const policies: readonly Policy[] = [
  lru,
  staticPartition,
  fixed,
  ucp,
  minMisses,
  wayAdaptable,
  wayAlloc,
  wayAllocPower,
  gcdMcr,
  pcp,
  gcdCmpMcr,
  pws,
  independentResizing,
  lpPws,
  coopLlcResizing,
  scrWtt,
  cachePowerBudgeting,
];
