import type * as z from "zod";
import type { LlcRuleId } from "../../../hw/contract/ids.js";
import { builtInReplacement } from "../../../hw/replacement/catalogue.js";
import { definePolicy, type Policy } from "../../definition/policy.js";
import { AT_REST, type Promises } from "../../definition/promises.js";

interface RulePolicy extends Pick<Policy, "summary" | "credit" | "notes"> {
  readonly id: LlcRuleId;
  readonly promises?: Promises;
}

/** A replacement policy in a shared LLC, with no controller. Its settings are the parameters. */
export function rulePolicy({ promises = AT_REST, ...texts }: RulePolicy): Policy {
  const [group, settings] = Object.entries(builtInReplacement(texts.id).settings ?? {})[0] ?? [];
  // `rrip.fill` says whose srrip a machine has, which is for a preset to choose.
  const parameters: z.ZodObject | undefined =
    group === "rrip" ? settings.omit({ fill: true }) : settings;
  return definePolicy({
    ...texts,
    ...(parameters && { parameters }),
    hardware: (given) => ({
      replacement: texts.id,
      settings: Object.fromEntries(
        Object.entries(given).map(([key, value]) => [`${group}.${key}`, String(value)]),
      ),
    }),
    promises,
  });
}
