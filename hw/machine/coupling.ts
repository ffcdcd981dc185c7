import type { MachineDescription } from "../contract/description.js";
import { builtInMonitor } from "../monitors/catalogue.js";

/**
 * Whether the stages of a core must take turns. If not, the first stage does the same whatever the LLC
 * does and however long that takes, so its events can be made ahead and used again.
 */
export function isCoupled(machine: MachineDescription, monitorIds: readonly string[]): boolean {
  const { l2, llc, resizable = [] } = machine;
  return (
    llc.inclusion !== "non-inclusive" ||
    (l2?.prefetcher ?? "none") !== "none" ||
    resizable.some((level) => level !== "llc") ||
    monitorIds.some((id) => builtInMonitor(id)?.watchesPrivateCaches)
  );
}
