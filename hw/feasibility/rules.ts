import type { MachineDescription } from "../contract/description.js";
import { customPart, nameOfPart } from "../contract/parts.js";
import { lackOfBypass } from "../contract/schemes.js";
import { enforcers } from "../enforcement/catalogue.js";
import { prefetchers } from "../prefetch/catalogue.js";
import { adaptiveRuleOf } from "../replacement/catalogue.js";

/** Why the LLC's replacement policy makes no sense with the rest of the machine, if it does not. */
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

/** The same machine with another replacement policy at the LLC. */
export function withRule(machine: MachineDescription, replacement: string): MachineDescription {
  return { ...machine, llc: { ...machine.llc, replacement } };
}

/** Why the LLC cannot change to this replacement policy during a run, if it cannot. */
export function switchFault(machine: MachineDescription, rule: string): string | undefined {
  const { enforcement, llc } = machine;
  const obstacle =
    (enforcement && enforcers[enforcement].hasOwnReplacement && enforcement) ||
    (llc.array === "zcache" && "a zcache");
  if (obstacle)
    return `${obstacle} orders the lines itself, so no replacement policy can take over`;
  return ruleFault(withRule(machine, rule));
}

/** The parts of the machine that go by the instruction of an access, by name. */
export function usersOfPcs(machine: MachineDescription): string[] {
  const { l2, llc, parts = {}, alternatives = [] } = machine;
  const builtIn = [
    ...[llc.replacement, ...alternatives].map((rule) => adaptiveRuleOf(withRule(machine, rule))),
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
