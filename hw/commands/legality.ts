import type { Command } from "../contract/command.js";
import { LEVELS, type MachineDescription } from "../contract/description.js";
import { enforcers } from "../enforcement/catalogue.js";
import { adaptiveRuleOf } from "../replacement/llc-rules.js";
import { judgePartition, PARTITION_TYPES } from "./partition-legality.js";
import { type Fields, isWhole, outOfRange, shown, type Verdict, withoutGates } from "./verdict.js";

/** The one judge of commands. It takes `unknown` because a user's policy can emit anything. */
export function judgeCommand(value: unknown, machine: MachineDescription): Verdict<Command> {
  const fields: Fields = typeof value === "object" ? { ...value } : {};
  if (fields.type === "resize") return judgeResize(fields, machine);
  if (fields.type === "frequency") return judgeFrequency(fields.mhz, machine);
  if (fields.type === "replacement") return judgeRule(fields.rule, machine);
  const type = PARTITION_TYPES.find((known) => known === fields.type);
  if (type) return judgePartition(type, fields, machine);
  return {
    illegal: `its type is not ${PARTITION_TYPES.join(", ")}, resize, frequency or replacement`,
  };
}

function judgeResize(fields: Fields, machine: MachineDescription): Verdict<Command> {
  const { core, ways, sets } = fields;
  const level = LEVELS.find((known) => known === fields.level);
  if (!level) {
    return { illegal: `level is ${shown(fields.level)}, but must be one of ${LEVELS.join(", ")}` };
  }
  const cache = machine[level];
  if (!cache) return { illegal: `the machine has no ${level}` };
  const enforcement = level === "llc" ? machine.enforcement : undefined;
  if (
    level === "llc" &&
    (core !== undefined || (enforcement && !enforcers[enforcement].takesResize))
  ) {
    return { illegal: "a core's share of the LLC is sized by way-quotas with gate: true" };
  }
  if (enforcement && sets !== undefined) return { illegal: `${enforcement} keeps the LLC's sets` };
  if (core !== undefined && !isWhole(core, 0, machine.cores - 1)) {
    return outOfRange("core", core, 0, machine.cores - 1);
  }
  if (!isWhole(ways, 1, cache.ways)) return outOfRange("ways", ways, 1, cache.ways);
  const mostSets = Math.floor(cache.size / machine.line / ways);
  if (sets !== undefined && !isWhole(sets, 1, mostSets)) {
    return outOfRange("sets", sets, 1, mostSets);
  }
  const owner = core !== undefined && { core };
  const shape = { ways, ...(sets !== undefined && { sets }) };
  return withoutGates(level, machine) ?? { command: { type: "resize", level, ...owner, ...shape } };
}

function judgeRule(rule: unknown, machine: MachineDescription): Verdict<Command> {
  const own = machine.llc.replacement;
  if (!adaptiveRuleOf(machine)?.canRest) {
    return { illegal: `${own} replacement cannot give way to LRU, as freq-lru and wong-baer can` };
  }
  if (rule === own || rule === "lru")
    return { command: { type: "replacement", rule: rule === own ? own : "lru" } };
  return { illegal: `rule is ${shown(rule)}, but must be lru or ${own}` };
}

function judgeFrequency(value: unknown, { dvfs }: MachineDescription): Verdict<Command> {
  const mhz = dvfs.mhz.find((point) => point === value);
  if (mhz !== undefined) return { command: { type: "frequency", mhz } };
  if (typeof value !== "number") return { illegal: `mhz is ${shown(value)}, but must be a number` };
  const nearest = [dvfs.mhz.findLast((point) => point < value), dvfs.mhz.find((p) => p > value)];
  const hint = nearest.filter((point) => point !== undefined).join(" and ");
  return { illegal: `${value} MHz is not in the table dvfs.mhz${hint && `; nearest: ${hint}`}` };
}
