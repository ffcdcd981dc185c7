import { quotaLru } from "./quota-lru.js";
import { wayMask } from "./way-mask.js";
import { wayOwnership } from "./way-ownership.js";

export const enforcers = {
  "quota-lru": quotaLru,
  "way-mask": wayMask,
  "way-ownership": wayOwnership,
};

export type EnforcementId = keyof typeof enforcers;
