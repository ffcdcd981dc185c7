import { existsSync } from "node:fs";
import { InputError, quote, suggest } from "../errors.js";
import { presets } from "./presets.js";
import { flatten, type Setting } from "./settings.js";
import { readSettingsFile } from "./settings-file.js";

export function isPreset(name: string): boolean {
  return presets.some(({ id }) => id === name);
}

/** The settings of a preset or a machine file. */
export async function loadMachine(name: string): Promise<Setting[]> {
  const preset = presets.find(({ id }) => id === name);
  if (preset) return flatten(preset.settings, () => `the machine ${name}`);
  if (!/[./\\]/.test(name) && !existsSync(name)) {
    const ids = presets.map(({ id }) => id);
    throw new InputError(`there is no machine or file ${quote(name)}. ${suggest(name, ids)}`);
  }
  const { content, originOf } = await readSettingsFile(name);
  return flatten(content, originOf);
}
