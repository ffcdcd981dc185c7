import { type Allocator, withDefaults } from "./allocator.js";

export interface Bid {
  readonly core: number;
  readonly gain: number;
  readonly ways: number;
}

/**
 * Starts each core at the minimum. In each round a core bids its best gain per way, over steps of
 * up to `reach` ways, and the highest bid wins. A tie goes to the core that holds fewer ways, then
 * to the lower core, so that useless ways spread evenly. With a `threshold`, it ends early at a
 * winning bid that is 0, or below that share of the one before.
 */
function auction(reach: number, threshold = 0): Allocator {
  return (gains, options) => {
    const { ways, minWays } = withDefaults(gains, options);
    const held = gains.map(() => minWays);
    let last: Bid | undefined;
    for (let free = ways - minWays * gains.length; free > 0; ) {
      const most = Math.min(reach, free);
      const winner = gains
        .map((gain, core) => bestBid(core, gain.slice(held[core], held[core] + most)))
        .reduce((a, b) => ((lead(b, a) || held[a.core] - held[b.core]) > 0 ? b : a));
      const hasDropped = last && lead(winner, { ...last, gain: threshold * last.gain }) < 0;
      if (threshold > 0 && (winner.gain <= 0 || hasDropped)) break;
      last = winner;
      held[winner.core] += winner.ways;
      free -= winner.ways;
    }
    return held;
  };
}

/** The smallest step that has the core's highest gain per way. */
function bestBid(core: number, nextGains: readonly number[]): Bid {
  let best: Bid = { core, gain: nextGains[0], ways: 1 };
  let gain = best.gain;
  for (let ways = 2; ways <= nextGains.length; ways++) {
    gain += nextGains[ways - 1];
    const bid = { core, gain, ways };
    if (lead(bid, best) > 0) best = bid;
  }
  return best;
}

/** Cross-multiplied, so that equal fractions tie exactly. */
export function lead(a: Bid, b: Bid): number {
  return a.gain * b.ways - b.gain * a.ways;
}

/** Qureshi and Patt's lookahead: it sees past a flat stretch to a cliff, but is not optimal. */
export const lookahead: Allocator = auction(Number.POSITIVE_INFINITY);

/** Lookahead that leaves ways over once their utility drops. */
export function thresholdedLookahead(threshold: number): Allocator {
  return auction(Number.POSITIVE_INFINITY, threshold);
}

/** One way at a time to the core that gains most. Optimal when all gains diminish. */
export const greedy: Allocator = auction(1);
