import type { Command } from "../contract/command.js";
import type { MachineDescription } from "../contract/description.js";
import type { PartDefinition } from "../seams/part.js";
import { commandKinds } from "./catalogue.js";
import { fieldsIn, Refusal } from "./definition/conditions.js";

/** A clean copy of a legal command, or the reason why the machine cannot take it. */
export type Verdict = { readonly command: Command } | { readonly illegal: string };

/** The one judge of commands. It takes `unknown` because a user's policy can emit anything. */
export function judgeCommand(
  value: unknown,
  machine: MachineDescription,
  parts: readonly PartDefinition[] = [],
): Verdict {
  const fields = fieldsIn(value);
  const kind = commandKinds.find(({ type }) => type === fields.type);
  if (!kind) {
    const types = commandKinds.map(({ type }) => type);
    return { illegal: `its type is not ${types.slice(0, -1).join(", ")} or ${types.at(-1)}` };
  }
  try {
    return { command: kind.judge(fields, machine, parts) };
  } catch (error) {
    if (error instanceof Refusal) return { illegal: error.message };
    throw error;
  }
}

/** A field that a command of its type does not have, and that the judge therefore drops. */
export interface StrayField {
  readonly type: string;
  readonly name: string;
  readonly known: readonly string[];
}

export function strayFields(value: unknown): StrayField[] {
  const { type, ...fields } = fieldsIn(value);
  const kind = commandKinds.find((each) => each.type === type);
  if (!kind) return [];
  return Object.keys(fields)
    .filter((name) => fields[name] !== undefined && !kind.fields.includes(name))
    .map((name) => ({ type: kind.type, name, known: kind.fields }));
}
