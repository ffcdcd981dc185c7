import type { MachineDescription } from "../../../hw/contract/description.js";
import type { Hardware } from "../../../hw/contract/hardware.js";
import type { Sample } from "../../../hw/contract/sample.js";
import { enforcers, takesWays } from "../../../hw/enforcement/catalogue.js";
import { addReadings, builtInMonitor } from "../../../hw/monitors/catalogue.js";
import type { CurvesEpoch } from "../../../hw/seams/curves.js";

/** Adds what these monitors would count, on average, to a sample that is not frozen yet. */
export function addDerivedReadings(
  sample: Pick<Sample, "cores">,
  ids: readonly string[],
  epoch: CurvesEpoch,
): void {
  for (const id of ids) {
    const monitor = builtInMonitor(id);
    if (monitor?.fromCurves)
      addReadings(sample, monitor, (core) => monitor.fromCurves?.(epoch, core));
  }
}

/** A monitor that attaches to nothing reads counters that every plant keeps. */
function isDerivable(id: string, machine: MachineDescription): boolean {
  const monitor = builtInMonitor(id);
  if (!monitor) return false;
  return (
    !monitor.attach || (monitor.fromCurves !== undefined && (monitor.fitsCurves?.(machine) ?? true))
  );
}

/** What curves cannot tell a policy, if it needs any such thing. */
export function whyNotOnCurves(
  { monitors, machine }: { monitors: readonly string[]; machine: MachineDescription },
  { replacement = "lru", alternatives = [], prefetcher: brought }: Hardware,
): string | undefined {
  const lacking = monitors.find((id) => !isDerivable(id, machine));
  if (lacking) return `the monitor ${lacking} cannot be derived from them`;
  if (machine.enforcement && enforcers[machine.enforcement].hasOwnReplacement) {
    return `${machine.enforcement} has its own order of replacement, and they are those of LRU`;
  }
  if (machine.enforcement && !takesWays(machine.enforcement)) {
    return `${machine.enforcement} does not share the LLC by ways, and they are by ways`;
  }
  if (machine.sleep.mode !== "none") return "they do not tell how long a line lies idle";
  const prefetcher = brought?.l2 ?? brought?.llc;
  if (prefetcher) return `they have no addresses for the prefetcher ${prefetcher}`;
  const rule = [replacement, ...alternatives].find((id) => id !== "lru");
  return rule && `it asks for ${rule} replacement, and they are those of LRU`;
}
