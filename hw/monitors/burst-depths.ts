import { Kind } from "../programs/references.js";
import { REQUEST_SLOTS } from "../timing/events.js";
import type { Demand } from "./demands.js";

/**
 * Counts the bursts of one core's loads, for several caches at once. A load that misses is in the burst
 * after those of the loads that it must follow: the one that its address needs, and all that are a window
 * older. Without dependences that is Moretó's rule, by which a burst lasts a window from its start.
 */
export class BurstDepths {
  /** Per cache: the bursts so far. */
  readonly bursts: Float64Array;

  /** Per request and cache: the burst by which it is done. */
  private readonly depths: Float64Array;
  private readonly requests = new Float64Array(REQUEST_SLOTS);
  private readonly instructions = new Float64Array(REQUEST_SLOTS);
  private readonly isLoad = new Uint8Array(REQUEST_SLOTS);
  /** The oldest request that may be in the window, and per cache the last burst of those before it. */
  private oldest = 1;
  private readonly retired: Float64Array;

  constructor(private readonly caches: number) {
    this.bursts = new Float64Array(caches);
    this.retired = new Float64Array(caches);
    this.depths = new Float64Array(REQUEST_SLOTS * caches);
  }

  /** Takes a load or a store, in program order, with a flag for each cache in which it misses. */
  add({ request, needs, kind, instructions }: Demand, misses: Uint8Array, window: number): void {
    const { depths, retired, bursts, caches } = this;
    this.retire(request, instructions - window);
    const slot = request % REQUEST_SLOTS;
    const producer = needs % REQUEST_SLOTS;
    const hasProducer = needs > 0 && this.requests[producer] === needs;
    for (let cache = 0; cache < caches; cache++) {
      const after = hasProducer ? depths[producer * caches + cache] : 0;
      const depth = Math.max(retired[cache], after) + misses[cache];
      depths[slot * caches + cache] = depth;
      // Only a load that needs a store's line waits for that.
      if (kind === Kind.Load && depth > bursts[cache]) bursts[cache] = depth;
    }
    this.requests[slot] = request;
    this.instructions[slot] = instructions;
    this.isLoad[slot] = kind === Kind.Load ? 1 : 0;
  }

  private retire(next: number, upTo: number): void {
    const { depths, retired, caches } = this;
    for (; this.oldest < next; this.oldest++) {
      const slot = this.oldest % REQUEST_SLOTS;
      if (this.requests[slot] !== this.oldest || this.isLoad[slot] === 0) continue;
      if (this.instructions[slot] > upTo && this.oldest + REQUEST_SLOTS > next) return;
      for (let cache = 0; cache < caches; cache++) {
        retired[cache] = Math.max(retired[cache], depths[slot * caches + cache]);
      }
    }
  }
}
