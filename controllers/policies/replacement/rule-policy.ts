import type * as z from "zod";
import type { Hardware } from "../../../hw/contract/hardware.js";
import { definePolicy, type Policy } from "../../definition/policy.js";
import { AT_REST, type Promises } from "../../definition/promises.js";
import { ruleParameters } from "./parameters.js";

interface RulePolicy extends Pick<Policy, "summary" | "credit" | "notes"> {
  readonly id: NonNullable<Hardware["replacement"]>;
  /** The group of the machine's settings that are its parameters. */
  readonly group?: keyof typeof ruleParameters;
  readonly promises?: Promises;
}

/** A replacement rule in a shared LLC, with no controller. */
export function rulePolicy({ group, promises = AT_REST, ...texts }: RulePolicy): Policy {
  const parameters: z.ZodObject | undefined = group && ruleParameters[group];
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
