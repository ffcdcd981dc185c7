import type { Level, MachineDescription } from "../contract/description.js";
import type { CurvesEpoch } from "../seams/curves.js";

/** Of the levels that a monitor can watch, those that can be resized; with none, those that hold data. */
export function watchedLevels<Some extends Level>(
  levels: readonly Some[],
  { resizable }: MachineDescription,
): Some[] {
  const resized = levels.filter((level) => resizable?.includes(level));
  return resized.length > 0 ? resized : levels.filter((level) => level !== "l1i");
}

/** Those of the watched levels that a core on curves has. */
export function usedLevels<Some extends Level>(
  among: readonly Some[],
  epoch: CurvesEpoch,
  core: number,
): Some[] {
  return watchedLevels(among, epoch.machine).filter((level) => epoch.cores[core][level]);
}
