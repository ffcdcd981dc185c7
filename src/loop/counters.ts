import { ipcOf } from "../../hw/contract/counts.js";
import { PRIVATE_LEVELS } from "../../hw/contract/description.js";
import type { Sample } from "../../hw/contract/sample.js";
import { monitors } from "../../hw/monitors/catalogue.js";

/** A sample's counters, by their keys in a core or in the sample itself. The rest is the setting. */
export const COUNTERS = {
  instructions: ["instructions", "mispredictions"],
  time: ["cycles", "idleCycles", "seconds", "stalls"],
  private: [...PRIVATE_LEVELS, "coherence"],
  llc: ["llc"],
  memory: ["memory"],
  energy: ["energy"],
  monitors: monitors.map(({ id }) => id),
} satisfies Record<string, readonly string[]>;

/** The counters that every sample has, whatever its source. */
export const ALWAYS_THERE = ["instructions", "cycles", "seconds", "llc"];

/** Gives a counter's new value, or undefined to leave it out. The chip's own have no core. */
export type Rewrite = (value: unknown, key: string, core: number | undefined) => unknown;

export function rewriteCounters(sample: Sample, keys: readonly string[], rewrite: Rewrite): Sample {
  const rewritten = <Owner extends object>(owner: Owner, core?: number): Owner => {
    const copy = { ...owner };
    for (const key of keys) {
      if (!(key in copy)) continue;
      const value = rewrite(Reflect.get(copy, key), key, core);
      if (value === undefined) Reflect.deleteProperty(copy, key);
      else Reflect.set(copy, key, value);
    }
    return copy;
  };
  const cores = sample.cores.map(rewritten).map((core) => ({ ...core, ipc: ipcOf(core) }));
  return { ...rewritten(sample), cores };
}

/** Changes every count in a counter. A set count only says whose the counts beside it are. */
export function mapCounts(value: unknown, change: (count: number) => number): unknown {
  if (typeof value === "number") return change(value);
  if (Array.isArray(value)) return value.map((part) => mapCounts(part, change));
  if (typeof value !== "object" || value === null) return value;
  const changed: Record<string, unknown> = {};
  for (const [key, part] of Object.entries(value)) {
    changed[key] = key === "sets" || key === "sampledSets" ? part : mapCounts(part, change);
  }
  return changed;
}
