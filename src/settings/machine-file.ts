import { existsSync } from "node:fs";
import { unknownName } from "../errors.js";
import { presets } from "./presets.js";
import { flatten, type Setting } from "./settings.js";
import { readSettingsFile } from "./settings-file.js";

export function isPreset(name: string): boolean {
  return presets.some(({ id }) => id === name.toLowerCase());
}

/** The settings of a preset or a machine file, or those that stand in their place. */
export async function machineSettings(
  { machine: name = "default" }: { readonly machine?: string | readonly Setting[] },
  cores: number,
): Promise<readonly Setting[]> {
  if (typeof name !== "string") return name;
  const preset = presets.find(({ id }) => id === name.toLowerCase());
  if (preset) return flatten(preset.settings(cores), () => `the machine ${name}`);
  if (!/[./\\]/.test(name) && !existsSync(name)) {
    throw unknownName("machine or file", name, presets);
  }
  const { content, originOf } = await readSettingsFile(name);
  return flatten(content, originOf);
}
