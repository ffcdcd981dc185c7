import type { MachineDescription } from "../../contract/description.js";
import type { Knobs } from "../../contract/knobs.js";
import type { Allocation } from "../../contract/sample.js";
import type { PartDefinition } from "../../seams/part.js";

/** What a policy emitted, before it is judged. */
export type Fields = Readonly<Record<string, unknown>>;

/** All that the project knows of one type of command. */
export interface CommandKind<Own extends { readonly type: string }> {
  readonly type: Own["type"];
  /** The names of its fields besides `type`. */
  readonly fields: readonly string[];
  /** Gives a clean copy of a legal command, and calls `refuse` for any other. `parts` are the policy's own. */
  judge(fields: Fields, machine: MachineDescription, parts: readonly PartDefinition[]): Own;
  /** Its effect. Every plant follows the setting that this gives, and never reads the command. */
  knobsAfter(command: Own, knobs: Knobs, machine: MachineDescription): Knobs;
  /** In a few words, such as `ways 12,4`. */
  text(command: Own): string;
}

export interface PartitionKind<Own extends { readonly type: string }> extends CommandKind<Own> {
  /** What the command gives each core. */
  allocations(command: Own): Allocation[];
}
