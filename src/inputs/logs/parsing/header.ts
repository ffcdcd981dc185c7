import type * as z from "zod";
import { idsOf } from "../../../../controllers/definition/ids.js";
import { type MachineDescription, PRIVATE_LEVELS } from "../../../../hw/contract/description.js";
import { enforcers } from "../../../../hw/enforcement/catalogue.js";
import { flatten, type Setting } from "../../../base/settings/settings.js";
import type { Decision } from "../../../loop/controller.js";
import { describeMachine } from "../../machines/machine.js";
import type { headerSchema } from "./schema.js";

type Stored = z.output<typeof headerSchema>;

/** The first line of a log of ours, read and checked. */
export interface StoredHeader extends Omit<Stored, "machine" | "initial"> {
  readonly machine: MachineDescription;
  readonly initial: Decision;
  /** The file and line. */
  readonly origin: string;
}

/** The settings that give this machine again, under the same policy. */
export function settingsOfMachine(
  machine: Stored["machine"] | MachineDescription,
  origin: string,
): Setting[] {
  const { cores, resizable, ...parts } = machine;
  const absent = PRIVATE_LEVELS.filter((level) => !machine[level]);
  return flatten({ ...parts, ...Object.fromEntries(absent.map((l) => [l, "none"])) }, () => origin);
}

/** Through the reader of settings, which checks it and gives defaults for what an older log lacks. */
export function loggedMachine(stored: Stored["machine"], origin: string): MachineDescription {
  const enforcement = idsOf(enforcers).find((id) => id === stored.enforcement);
  const hardware = { enforcement, resizable: stored.resizable };
  return describeMachine(settingsOfMachine(stored, origin), stored.cores, hardware);
}
