import type { SharedCache } from "../cache/shared-cache.js";
import type { Clock } from "../contract/clock.js";
import type { CoreDescription } from "../contract/description.js";
import { toTicks } from "../core/ticks.js";

const NEVER = Number.POSITIVE_INFINITY;

/** How much of the present epoch is left. The units that the clock does not count never run out. */
export class EpochTimer {
  /** In ticks. */
  endsAt = NEVER;
  instructionsLeft = NEVER;
  private lastAccess = NEVER;
  private lastMiss = NEVER;

  constructor(
    private readonly clock: Clock,
    private readonly core: CoreDescription,
    private readonly llc: SharedCache,
  ) {}

  start(cycle: number): void {
    const { length, unit } = this.clock;
    if (unit === "cycles") this.endsAt = toTicks(cycle + length, this.core);
    else if (unit === "instructions") this.instructionsLeft = length;
    else if (unit === "accesses") this.lastAccess = this.llc.accesses + length;
    else this.lastMiss = this.llc.misses + length;
  }

  /** The LLC accesses that surely still belong to this epoch. */
  get accessesLeft(): number {
    const { accesses, misses } = this.llc;
    return Math.max(0, Math.min(this.lastAccess - accesses, this.lastMiss - misses));
  }
}
