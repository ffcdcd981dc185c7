import type { MachineDescription } from "../contract/description.js";
import type { LlcRuleId, ReplacementId } from "../contract/ids.js";
import type { AdaptiveRule, Replacement, RuleContext } from "../seams/replacement.js";
import { earlyMiss, feedbackBypass, tysonBypass } from "./adaptive/bypass.js";
import { freqLru } from "./adaptive/freq-lru.js";
import { hawkeye } from "./adaptive/hawkeye.js";
import { bip, brrip, dip, drrip, srrip, taDrrip, tadip } from "./adaptive/inserting.js";
import { mockingjay } from "./adaptive/mockingjay.js";
import { rdm, rdmSc } from "./adaptive/rdm.js";
import { ship } from "./adaptive/ship.js";
import { wongBaer } from "./adaptive/wong-baer.js";
import { replacementRules } from "./catalogue.js";

const adaptiveRules = {
  bip,
  dip,
  tadip,
  srrip,
  brrip,
  drrip,
  "ta-drrip": taDrrip,
  ship,
  hawkeye,
  mockingjay,
  rdm,
  "rdm-sc": rdmSc,
  "freq-lru": freqLru,
  "wong-baer": wongBaer,
  "feedback-bypass": feedbackBypass,
  "tyson-bypass": tysonBypass,
  "early-miss": earlyMiss,
};

export const llcRules = { ...replacementRules, ...adaptiveRules };

declare module "../contract/ids.js" {
  interface Catalogues {
    llcRules: typeof llcRules;
  }
}

function isPlain(id: LlcRuleId): id is ReplacementId {
  return id in replacementRules;
}

/** Undefined for a rule that any level can have. */
export function adaptiveRuleOf({
  llc: { replacement },
}: MachineDescription): AdaptiveRule | undefined {
  return isPlain(replacement) ? undefined : adaptiveRules[replacement];
}

export function createRule(context: RuleContext): Replacement {
  const { replacement } = context.machine.llc;
  return isPlain(replacement)
    ? replacementRules[replacement].create(context.array, context.random)
    : adaptiveRules[replacement].create(context);
}
