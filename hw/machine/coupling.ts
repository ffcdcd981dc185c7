import { byPrivateLevel } from "../cache/hierarchy.js";
import { isCoherent } from "../coherence/spaces.js";
import { type MachineDescription, PRIVATE_LEVELS } from "../contract/description.js";
import { builtInMonitor } from "../monitors/catalogue.js";

/**
 * Why the stages of a core must take turns, if they must. If not, the first stage does the same whatever
 * the LLC does and however long that takes, so its events can be made ahead and used again.
 */
export function whyCoupled(
  machine: MachineDescription,
  monitorIds: readonly string[],
): string | undefined {
  const { l2, llc, resizable = [] } = machine;
  if (llc.inclusion !== "non-inclusive")
    return `an ${llc.inclusion} LLC changes what the private caches hold`;
  if ((l2?.prefetcher ?? "none") !== "none")
    return "what an L2 prefetcher fetches depends on the LLC's timing";
  if (isCoherent(machine))
    return "cores that share lines invalidate each other's copies, unless coherence is none";
  const resized = resizable.find((level) => level !== "llc");
  if (resized) return `the policy resizes the ${resized.toUpperCase()}`;
  const watcher = monitorIds.find((id) => builtInMonitor(id)?.watchesPrivateCaches?.(machine));
  return watcher && `the monitor ${watcher} watches the private caches`;
}

export function isCoupled(machine: MachineDescription, monitorIds: readonly string[]): boolean {
  return whyCoupled(machine, monitorIds) !== undefined;
}

type FirstStageSettings = Partial<
  Record<"line" | "l1i" | "l1d" | "l2" | "core" | "branches" | "paging", unknown>
>;

/** All that the output of an uncoupled first stage depends on, besides its program. */
export function firstStageOf(
  machine: MachineDescription,
  seed: number,
): FirstStageSettings & { seed?: number } {
  const { line, branches, paging } = machine;
  const { mhz, mshrs, ...core } = machine.core;
  const caches = byPrivateLevel(machine, ({ wakeCycles, ...cache }) => cache);
  const drawsVictims = PRIVATE_LEVELS.some((level) =>
    ["random", "nmru"].includes(machine[level]?.replacement ?? ""),
  );
  return {
    line,
    ...caches,
    core,
    branches,
    paging,
    ...((drawsVictims || paging.pages === "scattered") && { seed }),
  };
}
