import type { Level, MachineDescription } from "../contract/description.js";

/** Monitors of each level watch those that can be resized; with none, those that hold data. */
export function isWatched(level: Level, { resizable }: MachineDescription): boolean {
  return resizable ? resizable.includes(level) : level !== "l1i";
}
