import { lru } from "./baselines/lru.js";
import { staticPartition } from "./baselines/static.js";
import type { Policy } from "./policy.js";
import { minMisses } from "./utility/min-misses.js";
import { ucp } from "./utility/ucp.js";

export const policies: readonly Policy[] = [lru, staticPartition, ucp, minMisses];
