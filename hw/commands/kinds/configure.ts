import { jsonCopy, whyNotJson } from "../../contract/json.js";
import { customPart, type SettingValues } from "../../contract/parts.js";
import { fieldsIn, refuse, shown } from "../definition/conditions.js";
import type { CommandKind } from "../definition/kind.js";

/** Changes some settings of a monitor, replacement policy or prefetcher that the policy brings. */
export interface Configure {
  readonly type: "configure";
  readonly id: string;
  /** A setting that is left out stays as it is. */
  readonly settings: SettingValues;
}

export const configure: CommandKind<Configure> = {
  type: "configure",
  fields: ["id", "settings"],

  judge({ id, settings }, machine, parts) {
    const described = typeof id === "string" ? customPart(machine, id) : undefined;
    if (typeof id !== "string" || !described) {
      const ids = Object.keys(machine.parts ?? {}).join(", ") || "none";
      refuse(`id is ${shown(id)}, but must name a part that the policy's hardware brings: ${ids}`);
    }
    if (typeof settings !== "object" || settings === null || Array.isArray(settings)) {
      refuse(`settings is ${shown(settings)}, but must be an object`);
    }
    const fault = whyNotJson(settings, "settings");
    if (fault) refuse(`${fault}, but must be plain JSON`);
    const given = jsonCopy(fieldsIn(settings));
    // A reader of a log has no schema, and takes the settings as they were judged in the run.
    const schema = parts.find((part) => part.id === id)?.settings?.[id];
    if (!schema) return { type: "configure", id, settings: given };

    const names = Object.keys(schema.shape);
    const stray = Object.keys(given).find((name) => !names.includes(name));
    if (stray) refuse(`${id} has no setting ${stray}, only ${names.join(", ")}`);
    const parsed = schema.safeParse({ ...described.settings, ...given });
    if (!parsed.success) {
      const [{ path, message }] = parsed.error.issues;
      refuse(`${["settings", ...path.map(String)].join(".")}: ${message}`);
    }
    const changed = Object.keys(given).map((name) => [name, parsed.data[name]]);
    return { type: "configure", id, settings: jsonCopy(Object.fromEntries(changed)) };
  },

  knobsAfter: ({ id, settings }, knobs) => ({
    ...knobs,
    configured: { ...knobs.configured, [id]: { ...knobs.configured?.[id], ...settings } },
  }),

  text: ({ id, settings }) =>
    `${id} to ${Object.entries(settings)
      .map(([name, value]) => `${name}=${JSON.stringify(value)}`)
      .join(" ")}`,
};
