import { enforcers } from "../enforcement/catalogue.js";
import type { Command } from "./command.js";
import { sum } from "./counts.js";
import type { MachineDescription } from "./description.js";
import { maskOfWays, waysOfMask } from "./masks.js";

/** A clean copy of a legal command, or the reason why the machine cannot take it. */
export type Verdict = { readonly command: Command } | { readonly illegal: string };

/** The one judge of commands. It takes `unknown` because a user's policy can emit anything. */
export function judgeCommand(value: unknown, machine: MachineDescription): Verdict {
  const verdict = judgeContent(value, machine);
  if ("illegal" in verdict) return verdict;
  if (machine.enforcement === undefined) {
    return { illegal: "the LLC has no enforcement; name one in the policy's hardware" };
  }
  const { type } = verdict.command;
  return enforcers[machine.enforcement].commands.includes(type)
    ? verdict
    : { illegal: `the enforcement ${machine.enforcement} cannot take ${type}` };
}

function judgeContent(value: unknown, machine: MachineDescription): Verdict {
  const fields: Record<string, unknown> = typeof value === "object" ? { ...value } : {};
  switch (fields.type) {
    case "way-quotas":
      return judgeQuotas(fields.ways, machine);
    case "way-masks":
      return judgeMasks(fields.masks, machine);
    default:
      return { illegal: "its type is neither way-quotas nor way-masks" };
  }
}

function judgeQuotas(list: unknown, { cores, llc }: MachineDescription): Verdict {
  if (!isPerCore(list, cores)) return needsOnePerCore("ways", cores);
  const ways: number[] = [];
  for (const [core, quota] of list.entries()) {
    if (typeof quota !== "number" || !Number.isInteger(quota) || quota < 1) {
      const found = typeof quota === "string" ? `the text "${quota}"` : `${String(quota)} ways`;
      return { illegal: `core ${core} gets ${found}, but needs a whole number, 1 or more` };
    }
    ways.push(quota);
  }
  const total = sum(ways);
  return total > llc.ways
    ? { illegal: `the quotas add up to ${total} ways, but the LLC has ${llc.ways}` }
    : { command: { type: "way-quotas", ways } };
}

function judgeMasks(list: unknown, { cores, llc }: MachineDescription): Verdict {
  if (!isPerCore(list, cores)) return needsOnePerCore("masks", cores);
  const masks: string[] = [];
  for (const [core, mask] of list.entries()) {
    const ways = typeof mask === "string" ? waysOfMask(mask) : undefined;
    const subject = `the mask ${String(mask)} of core ${core}`;
    if (!ways) return { illegal: `${subject} is not hexadecimal text, such as "0xff00"` };
    if (ways.length === 0) return { illegal: `${subject} has no way` };
    if (ways[ways.length - 1] >= llc.ways) {
      return { illegal: `${subject} is wider than the LLC's ${llc.ways} ways` };
    }
    masks.push(maskOfWays(ways));
  }
  return { command: { type: "way-masks", masks } };
}

function isPerCore(list: unknown, cores: number): list is readonly unknown[] {
  return Array.isArray(list) && list.length === cores;
}

function needsOnePerCore(field: string, cores: number): Verdict {
  return { illegal: `${field} must be a list of ${cores}, one for each core` };
}
