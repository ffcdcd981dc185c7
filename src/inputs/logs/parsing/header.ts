import type * as z from "zod";
import { idsOf } from "../../../../controllers/definition/ids.js";
import { type MachineDescription, PRIVATE_LEVELS } from "../../../../hw/contract/description.js";
import { customPart } from "../../../../hw/contract/parts.js";
import { enforcers } from "../../../../hw/enforcement/catalogue.js";
import { flatten, type Setting } from "../../../base/settings/settings.js";
import type { Decision } from "../../../loop/controller.js";
import { describeMachine } from "../../machines/machine.js";
import { listsOf } from "../../machines/per-core.js";
import type { headerSchema } from "./schema.js";

type Stored = z.output<typeof headerSchema>;

/** The first line of a log of ours, read and checked. */
export interface StoredHeader extends Omit<Stored, "machine" | "initial"> {
  readonly machine: MachineDescription;
  readonly initial: Decision;
  /** The file and line. */
  readonly origin: string;
}

type AnyMachine = Stored["machine"] | MachineDescription;

const PLACES_OF_PARTS = ["llc.replacement", "llc.prefetcher", "l2.prefetcher"];

function allSettings(machine: AnyMachine, origin: string): Setting[] {
  const { cores, resizable, parts, alternatives, perCore, monitorTables, ...groups } = machine;
  const absent = PRIVATE_LEVELS.filter((level) => !machine[level]);
  const removed = Object.fromEntries(absent.map((level) => [level, "none"]));
  return [
    ...flatten({ ...groups, ...removed }, () => origin),
    ...(perCore ? listsOf(perCore, origin) : []),
  ];
}

function namesCustomPart(machine: AnyMachine, { path, value }: Setting): boolean {
  const kind = path.endsWith("prefetcher") ? "prefetcher" : "replacement";
  return PLACES_OF_PARTS.includes(path) && customPart(machine, String(value), kind) !== undefined;
}

/** The settings that give this machine again, under the same policy. The policy brings its own parts itself. */
export function settingsOfMachine(machine: AnyMachine, origin: string): Setting[] {
  return allSettings(machine, origin).filter((setting) => !namesCustomPart(machine, setting));
}

/** The settings that those parts started with. */
export function settingsOfParts({ parts = {} }: MachineDescription, origin: string): Setting[] {
  return Object.entries(parts).flatMap(([id, { settings }]) =>
    flatten(settings, () => origin, [id]),
  );
}

/** Through the reader of settings, which checks it and gives defaults for what an older log lacks. */
export function loggedMachine(stored: Stored["machine"], origin: string): MachineDescription {
  const enforcement = idsOf(enforcers).find((id) => id === stored.enforcement);
  const custom = allSettings(stored, origin).filter((setting) => namesCustomPart(stored, setting));
  const [replacement, llc, l2] = PLACES_OF_PARTS.map((place) =>
    custom.find(({ path }) => path === place)?.value?.toString(),
  );
  const hardware = {
    enforcement,
    resizable: stored.resizable,
    replacement,
    alternatives: stored.alternatives,
    prefetcher: { llc, l2 },
  };
  const { cores, parts, monitorTables } = stored;
  const machine = describeMachine(settingsOfMachine(stored, origin), cores, hardware, parts);
  return monitorTables ? { ...machine, monitorTables } : machine;
}
