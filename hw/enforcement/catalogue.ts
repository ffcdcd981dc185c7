import { quotaLru } from "./quota-lru.js";
import { wayMask } from "./way-mask.js";

export const enforcers = { "quota-lru": quotaLru, "way-mask": wayMask };

export type EnforcementId = keyof typeof enforcers;
