import type { LlcRuleId, OrCustom } from "../../contract/ids.js";
import { adaptiveRuleOf } from "../../replacement/catalogue.js";
import { refuse, shown } from "../definition/conditions.js";
import type { CommandKind } from "../definition/kind.js";

/** Puts LRU in force at the LLC, or again the machine's own replacement policy, if that can give way to LRU. */
export interface ReplacementChoice {
  readonly type: "replacement";
  readonly rule: OrCustom<LlcRuleId>;
}

export const replacement: CommandKind<ReplacementChoice> = {
  type: "replacement",
  fields: ["rule"],
  judge({ rule }, machine) {
    const own = machine.llc.replacement;
    if (!adaptiveRuleOf(machine)?.canRest) {
      refuse(`${own} replacement cannot give way to LRU, as freq-lru and wong-baer can`);
    }
    if (rule !== own && rule !== "lru") refuse(`rule is ${shown(rule)}, but must be lru or ${own}`);
    return { type: "replacement", rule: rule === own ? own : "lru" };
  },
  knobsAfter: ({ rule }, knobs) => ({ ...knobs, rule }),
  text: ({ rule }) => `${rule} replacement`,
};
