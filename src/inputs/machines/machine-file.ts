import { existsSync } from "node:fs";
import { unknownName } from "../../base/errors.js";
import { TEXT_LIMIT } from "../../base/limits.js";
import { fieldsOf } from "../../base/settings/fields.js";
import { flatten, type Setting } from "../../base/settings/settings.js";
import { parsedJson } from "../../base/text/json.js";
import { readText } from "../../base/text/read-text.js";
import { parseSettingsFile } from "../../base/yaml/settings-file.js";
import { ChampsimMachine, isChampsimConfig } from "./champsim/config.js";
import { machineSchema } from "./machine-schema.js";
import { presets } from "./presets.js";

interface MachineChoice {
  readonly machine?: string | readonly Setting[];
}

export function isPreset(name: string): boolean {
  return presets.some(({ id }) => id === name.toLowerCase());
}

/** The settings of a preset or a machine file, or those that stand in their place, and what they leave out. */
export async function readMachine(
  { machine: name = "default" }: MachineChoice,
  cores: number,
): Promise<{ settings: readonly Setting[]; notes?: readonly string[] }> {
  if (typeof name !== "string") return { settings: name };
  const preset = presets.find(({ id }) => id === name.toLowerCase());
  if (preset) return { settings: flatten(preset.settings(cores), () => `the machine ${name}`) };
  if (!/[./\\]/.test(name) && !existsSync(name)) {
    throw unknownName("machine or file", name, presets);
  }
  const text = await readText(name, TEXT_LIMIT);
  // If it is damaged JSON, the reader of our own files says what is wrong with it.
  const config = parsedJson(text);
  if (isChampsimConfig(config)) {
    const { settings, notes } = new ChampsimMachine(config, name, cores);
    return {
      settings: flatten(settings, () => `${name}, as our settings`),
      notes: notes.map((note) => `ChampSim's configuration: ${note}.`),
    };
  }
  const { content, originOf } = await parseSettingsFile(name, text, async () => [
    "version",
    ...fieldsOf(machineSchema).flatMap(({ path }) => path.split(".")),
  ]);
  return { settings: flatten(content, originOf) };
}

export async function machineSettings(
  choice: MachineChoice,
  cores: number,
): Promise<readonly Setting[]> {
  return (await readMachine(choice, cores)).settings;
}
