// Policies and commands know cores by number. The page calls them as its legends do.
import { commandText } from "../../../hw/commands/effects.js";
import type { Command } from "../../../hw/contract/command.js";

/** With more cores, a list of named values is harder to read than the plain one. */
const MOST_NAMED = 8;

/** In a sentence such as `L2 of core 1`, or in a state's path such as `core1.s000` or `l1d_1`. */
export function withCoreNames(text: string, names: readonly string[]): string {
  return text.replace(
    /\b(?:core ?|(l1[id]|l2)_)(\d+)\b/gi,
    (whole, level: string | undefined, core: string) => {
      const name = names[Number(core)];
      if (name === undefined) return whole;
      return level ? `${level.toUpperCase()} of ${name}` : name;
    },
  );
}

const OF_THE_LLC = /^(ways|masks|way limits|quotas|lines|sets|ranks|insertion|eviction)\b/;

export function namedCommand(command: Command, names: readonly string[]): string {
  const text = commandText(command).replace(OF_THE_LLC, "LLC $1");
  if (command.type === "configure") return text;
  // One pass, so that no name is searched for numbers.
  return text.replace(/core \d+|[\w.%]+(?:,[\w.%]+)+/g, (part) => {
    const values = part.split(",");
    if (values.length === 1) return withCoreNames(part, names);
    if (values.length !== names.length || names.length > MOST_NAMED) return part;
    return values.map((value, core) => `${names[core]} ${value}`).join(", ");
  });
}
