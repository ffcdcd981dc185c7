import type { MachineDescription } from "../contract/description.js";
import { customPart, nameOfPart } from "../contract/parts.js";
import { lackOfBypass } from "../contract/schemes.js";
import { enforcers } from "../enforcement/catalogue.js";
import { prefetchers } from "../prefetch/catalogue.js";
import { adaptiveRuleOf } from "../replacement/catalogue.js";

/** Why the LLC's replacement rule makes no sense with the rest of the machine, if it does not. */
export function ruleFault(machine: MachineDescription): string | undefined {
  const rule = adaptiveRuleOf(machine);
  if (!rule) return undefined;
  const { llc, enforcement } = machine;
  const enforcer = enforcement && enforcers[enforcement];
  const reason =
    (enforcer?.hasOwnReplacement &&
      `would play no part under ${enforcement}, which orders the lines itself`) ||
    (enforcer?.remapsSets &&
      `learns from sets that all cores use alike, which ${enforcement} does not give it`) ||
    (rule.bypasses && lackOfBypass(machine)) ||
    (rule.needsReuse &&
      llc.inclusion === "exclusive" &&
      "learns from the hits on lines that it keeps, and an exclusive LLC keeps none after a hit") ||
    rule.whyNot?.(machine);
  return reason ? `${llc.replacement} replacement ${reason}` : undefined;
}

/** The parts of the machine that go by the instruction of an access, by name. */
export function usersOfPcs(machine: MachineDescription): string[] {
  const { l2, llc, parts = {} } = machine;
  const builtIn = [
    adaptiveRuleOf(machine),
    ...prefetchers.filter(
      ({ id }) =>
        [l2?.prefetcher, llc.prefetcher].includes(id) && !customPart(machine, id, "prefetcher"),
    ),
  ];
  const custom = Object.entries(parts).map(([id, part]) => ({ id, ...part }));
  return [...builtIn, ...custom].flatMap((part) => {
    const needsPcs = typeof part?.needsPcs === "function" ? part.needsPcs(machine) : part?.needsPcs;
    return part && needsPcs ? nameOfPart(part) : [];
  });
}
