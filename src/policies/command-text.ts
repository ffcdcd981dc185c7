import type { Command } from "../../hw/contract/command.js";

/** A command in a few words, such as `ways 12,4` or `L2 of core 1 to 3 ways`. */
export function commandText(command: Command): string {
  if (command.type === "frequency") return `${command.mhz} MHz`;
  if (command.type === "resize") {
    const { level, core, sets, ways } = command;
    const size = `${sets ? `${sets} sets of ` : ""}${ways} way${ways === 1 ? "" : "s"}`;
    return `${level.toUpperCase()}${core === undefined ? "" : ` of core ${core}`} to ${size}`;
  }
  if (command.type === "insertion-points") return `insertion points ${command.positions}`;
  const shares = command.type === "way-quotas" ? `ways ${command.ways}` : `masks ${command.masks}`;
  return command.gate ? `${shares} with any others gated` : shares;
}
