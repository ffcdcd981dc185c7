import { type Allocator, withDefaults } from "./allocator.js";
import { type Bid, lead } from "./auction.js";
import { expiries, runningSums } from "./hull.js";

/**
 * Beckmann and Sanchez's way to lookahead's answer. A core's best bid is the next vertex of the hull
 * of what it can still reach, and a bid is made again only when it has won or no longer fits.
 */
export const peekahead: Allocator = (gains, options) => {
  const { ways, minWays } = withDefaults(gains, options);
  return share(
    gains.map((gain) => sweep(gain, minWays)),
    ways,
    minWays,
  );
};

/** One sweep of a curve serves for any total. */
export interface Swept {
  readonly values: readonly number[];
  readonly expiry: readonly number[];
}

export function sweep(gain: readonly number[], minWays: number): Swept {
  const values = runningSums(gain);
  return { values, expiry: expiries(values, minWays) };
}

export function share(curves: readonly Swept[], ways: number, minWays: number): number[] {
  const held = curves.map(() => minWays);
  let free = ways - minWays * curves.length;
  // The best bid is the last.
  const bids: Bid[] = [];
  for (let core = 0; core < curves.length && free > 0; core++) {
    enter(bidOf(curves[core], core, minWays, free), bids, held);
  }
  for (let best = bids.pop(); best && free > 0; best = bids.pop()) {
    const { core } = best;
    if (best.ways <= free) {
      held[core] += best.ways;
      free -= best.ways;
    }
    if (free > 0) enter(bidOf(curves[core], core, held[core], free), bids, held);
  }
  return held;
}

function bidOf({ values, expiry }: Swept, core: number, from: number, free: number): Bid {
  let to = from + 1;
  while (expiry[to] <= from + free) to = expiry[to];
  return { core, gain: values[to] - values[from], ways: to - from };
}

function enter(bid: Bid, bids: Bid[], held: readonly number[]): void {
  let at = bids.length;
  for (; at > 0; at--) {
    const rival = bids[at - 1];
    if ((lead(rival, bid) || held[bid.core] - held[rival.core] || bid.core - rival.core) < 0) break;
    bids[at] = rival;
  }
  bids[at] = bid;
}
