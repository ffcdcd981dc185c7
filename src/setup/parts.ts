// The settings of the parts that policies bring. Their paths start with the part's id.
import * as z from "zod";
import type { MachineDescription } from "../../hw/contract/description.js";
import type { Hardware } from "../../hw/contract/hardware.js";
import { jsonCopy, whyNotJson } from "../../hw/contract/json.js";
import type { CustomPart, CustomParts } from "../../hw/contract/parts.js";
import { builtInMonitor } from "../../hw/monitors/catalogue.js";
import type { AnyPart } from "../../hw/parts/installed.js";
import { InputError } from "../base/errors.js";
import { fieldsOf } from "../base/settings/fields.js";
import { flatten, readSettings, type Setting, unknownSetting } from "../base/settings/settings.js";
import { describeMachine } from "../inputs/machines/machine.js";
import { machineSchema } from "../inputs/machines/machine-schema.js";

const NO_SETTINGS = z.object({});

export function settingsSchemaOf({ id, settings }: AnyPart): z.ZodObject {
  return settings?.[id] ?? NO_SETTINGS;
}

export function settingPaths(part: AnyPart): string[] {
  return fieldsOf(settingsSchemaOf(part)).map(({ path }) => `${part.id}.${path}`);
}

export function isMachinePath(path: string): boolean {
  return fieldsOf(machineSchema).some((field) => field.path === path);
}

/**
 * The machine of a policy. `others` are the parts of the policies beside it: as with parameters, a
 * setting goes to each part that has it, and is a mistake only if none does.
 */
export function machineFor(
  settings: readonly Setting[],
  cores: number,
  needs: Needs,
  others: readonly AnyPart[] = [],
): MachineDescription {
  const machine = withParts(settings, cores, needs, others);
  const own = needs.parts.flatMap((part) => (part.kind === "monitor" ? part : []));
  const builtIn = [...new Set(needs.hardware.monitors)].flatMap((id) => builtInMonitor(id) ?? []);
  const monitorTables = [...builtIn, ...own].flatMap((monitor) => monitor.tables?.(machine) ?? []);
  const isCharged = machine.energy.monitors && monitorTables.length > 0;
  return isCharged ? { ...machine, monitorTables } : machine;
}

interface Needs {
  readonly hardware: Hardware;
  readonly parts: readonly AnyPart[];
}

function withParts(
  settings: readonly Setting[],
  cores: number,
  { hardware, parts }: Needs,
  others: readonly AnyPart[],
): MachineDescription {
  const all = [...parts, ...others];
  if (all.length === 0) return describeMachine(settings, cores, hardware);
  const { settings: brought = {}, ...rest } = hardware;
  const paths = all.flatMap(settingPaths);
  const isOfMachine = (setting: Setting): boolean => {
    const [group] = setting.path.split(".");
    if (paths.includes(setting.path)) return isMachinePath(setting.path);
    if (group in machineSchema.shape || !all.some(({ id }) => id === group)) return true;
    throw unknownSetting(setting, paths);
  };
  const given = [...flatten(brought, () => "the policy"), ...settings];
  const described = parts.map((part): [string, CustomPart] => [part.id, describePart(part, given)]);
  const custom: CustomParts | undefined =
    parts.length > 0 ? Object.fromEntries(described) : undefined;
  return describeMachine(given.filter(isOfMachine), cores, rest, custom);
}

function describePart(part: AnyPart, given: readonly Setting[]): CustomPart {
  const { kind, id, summary } = part;
  const paths = settingPaths(part);
  const own = given.filter(({ path }) => paths.includes(path));
  const settings = readSettings(settingsSchemaOf(part), own, `${id}.`);
  const fault = whyNotJson(settings, id);
  if (fault) throw new InputError(`the setting ${fault}, but a log can hold only plain JSON`);
  const reading =
    kind === "monitor" && part.reading && z.toJSONSchema(part.reading, { unrepresentable: "any" });
  return jsonCopy({
    kind,
    summary,
    needsPcs: part.needsPcs === true,
    settings,
    ...(reading && { reading }),
  });
}
