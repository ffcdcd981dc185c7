import { sum } from "../../../hw/contract/counts.js";
import type { Level } from "../../../hw/contract/description.js";
import type { CoreSample } from "../../../hw/contract/sample.js";
import { required } from "../../signals/reading.js";

export const KOTERA = "Kotera, Performance and Power Aware Cache Memory Architectures";

/** D needs a most and a least recent way. */
export const FEWEST_WAYS = 2;

/**
 * Kotera's cache requirement D: hits on the least recent way over hits on the most recent one, for
 * these cores together. Undefined if they have no such level.
 */
export function requirement(cores: readonly CoreSample[], level: Level): number | undefined {
  const counts = cores.flatMap((core) => required(core, "locality-d")[level] ?? []);
  if (counts.length === 0) return undefined;
  const lru = sum(counts.map((each) => each.lru));
  return lru === 0 ? 0 : lru / sum(counts.map((each) => each.mru));
}
