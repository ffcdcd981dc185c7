import type { Clock } from "../../../hw/contract/clock.js";
import type { CoreSample } from "../../../hw/contract/sample.js";
import { required } from "../../signals/reading.js";

export const KASERIDIS =
  "Kaseridis, Iqbal and John, Cache Friendliness-aware Management of Shared Last-level Caches " +
  "for High Performance Multi-core Systems";

export const KASERIDIS_CLOCK: Clock = { length: 10_000_000, unit: "instructions" };

/** The misses in flight as another one starts, that one included. */
export function mlpOf(core: CoreSample): number {
  const { sum, count } = required(core, "mcfq-profilers").mlp;
  return count > 0 ? Math.max(1, sum / count) : 1;
}

/** The ways that a core holds in the sets that it accesses; undefined if it accessed none. */
export function waysHeld(core: CoreSample): number | undefined {
  const { sum, count } = required(core, "mcfq-profilers").occupancy;
  return count > 0 ? sum / count : undefined;
}
