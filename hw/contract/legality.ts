import { enforcers } from "../enforcement/catalogue.js";
import type { Command, Partition } from "./command.js";
import { sum } from "./counts.js";
import { LEVELS, type Level, type MachineDescription } from "./description.js";
import { maskOfWays, waysOfMask } from "./masks.js";

/** A clean copy of a legal command, or the reason why the machine cannot take it. */
export type Verdict<Legal = Command> = { readonly command: Legal } | Illegal;

interface Illegal {
  readonly illegal: string;
}

type Fields = Readonly<Record<string, unknown>>;

/** The one judge of commands. It takes `unknown` because a user's policy can emit anything. */
export function judgeCommand(value: unknown, machine: MachineDescription): Verdict {
  const fields: Fields = typeof value === "object" ? { ...value } : {};
  switch (fields.type) {
    case "way-quotas":
      return judgePartition(judgeQuotas(fields.ways, machine), fields.gate, machine);
    case "way-masks":
      return judgePartition(judgeMasks(fields.masks, machine), fields.gate, machine);
    case "insertion-points":
      if (fields.gate) return { illegal: "insertion points leave no way to gate" };
      return judgePartition(judgePositions(fields.positions, machine), undefined, machine);
    case "resize":
      return judgeResize(fields, machine);
    case "frequency":
      return judgeFrequency(fields.mhz, machine);
    default:
      return {
        illegal: "its type is not way-quotas, way-masks, insertion-points, resize or frequency",
      };
  }
}

function judgePartition(
  verdict: Verdict<Partition>,
  gate: unknown,
  machine: MachineDescription,
): Verdict {
  if ("illegal" in verdict) return verdict;
  if (machine.enforcement === undefined) {
    return { illegal: "the LLC has no enforcement; name one in the policy's hardware" };
  }
  const { command } = verdict;
  if (!enforcers[machine.enforcement].commands.includes(command.type)) {
    return { illegal: `the enforcement ${machine.enforcement} cannot take ${command.type}` };
  }
  if (gate === undefined || gate === false || command.type === "insertion-points") return verdict;
  if (gate !== true) return { illegal: `gate is ${shown(gate)}, but must be true or false` };
  return withoutGates("llc", machine) ?? { command: { ...command, gate } };
}

function judgeQuotas(list: unknown, { cores, llc }: MachineDescription): Verdict<Partition> {
  if (!isPerCore(list, cores)) return needsOnePerCore("ways", cores);
  const ways: number[] = [];
  for (const [core, quota] of list.entries()) {
    if (!isWhole(quota, 1, Infinity)) {
      const found = typeof quota === "string" ? shown(quota) : `${shown(quota)} ways`;
      return { illegal: `core ${core} gets ${found}, but needs a whole number, 1 or more` };
    }
    ways.push(quota);
  }
  const total = sum(ways);
  return total > llc.ways
    ? { illegal: `the quotas add up to ${total} ways, but the LLC has ${llc.ways}` }
    : { command: { type: "way-quotas", ways } };
}

function judgeMasks(list: unknown, { cores, llc }: MachineDescription): Verdict<Partition> {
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

function judgePositions(list: unknown, { cores, llc }: MachineDescription): Verdict<Partition> {
  if (!isPerCore(list, cores)) return needsOnePerCore("positions", cores);
  const positions: number[] = [];
  for (const [core, position] of list.entries()) {
    if (!isWhole(position, 1, llc.ways)) {
      return outOfRange(`the position of core ${core}`, position, 1, llc.ways);
    }
    positions.push(position);
  }
  return { command: { type: "insertion-points", positions } };
}

function judgeResize(fields: Fields, machine: MachineDescription): Verdict {
  const { core, ways, sets } = fields;
  const level = LEVELS.find((known) => known === fields.level);
  if (!level) {
    return { illegal: `level is ${shown(fields.level)}, but must be one of ${LEVELS.join(", ")}` };
  }
  const cache = machine[level];
  if (!cache) return { illegal: `the machine has no ${level}` };
  if (level === "llc" && (machine.enforcement !== undefined || core !== undefined)) {
    return { illegal: "a core's share of the LLC is sized by way-quotas with gate: true" };
  }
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

function judgeFrequency(value: unknown, { dvfs }: MachineDescription): Verdict {
  const mhz = dvfs.mhz.find((point) => point === value);
  if (mhz !== undefined) return { command: { type: "frequency", mhz } };
  if (typeof value !== "number") return { illegal: `mhz is ${shown(value)}, but must be a number` };
  const nearest = [dvfs.mhz.findLast((point) => point < value), dvfs.mhz.find((p) => p > value)];
  const hint = nearest.filter((point) => point !== undefined).join(" and ");
  return { illegal: `${value} MHz is not in the table dvfs.mhz${hint && `; nearest: ${hint}`}` };
}

function withoutGates(level: Level, { resizable }: MachineDescription): Illegal | undefined {
  if (resizable?.includes(level)) return undefined;
  return { illegal: `${level} has no power gates; list it under the policy's hardware.resizable` };
}

function isWhole(value: unknown, least: number, most: number): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= least && value <= most;
}

function outOfRange(field: string, value: unknown, least: number, most: number): Illegal {
  const range = `a whole number from ${least} to ${most}`;
  return { illegal: `${field} is ${shown(value)}, but must be ${range}` };
}

function shown(value: unknown): string {
  return typeof value === "string" ? `the text "${value}"` : String(value);
}

function isPerCore(list: unknown, cores: number): list is readonly unknown[] {
  return Array.isArray(list) && list.length === cores;
}

function needsOnePerCore(field: string, cores: number): Illegal {
  return { illegal: `${field} must be a list of ${cores}, one for each core` };
}
