import { type Allocator, withDefaults } from "./allocator.js";
import { type Bid, lead } from "./auction.js";
import { expiries, runningSums } from "./hull.js";

/**
 * Beckmann and Sanchez's way to lookahead's answer. A core's best bid is the next vertex of the hull
 * of what it can still reach, and a bid is made again only when it has won or no longer fits.
 */
export const peekahead: Allocator = (gains, options) => {
  const { ways, minWays } = withDefaults(gains, options);
  const values = gains.map(runningSums);
  const expiry = values.map((curve) => expiries(curve, minWays));
  const held = gains.map(() => minWays);
  let free = ways - minWays * gains.length;

  // The best bid is the last.
  const bids: Bid[] = [];
  const beats = (a: Bid, b: Bid): boolean =>
    (lead(a, b) || held[b.core] - held[a.core] || b.core - a.core) > 0;
  const makeBid = (core: number): void => {
    const from = held[core];
    let to = from + 1;
    while (expiry[core][to] <= from + free) to = expiry[core][to];
    const bid = { core, gain: values[core][to] - values[core][from], ways: to - from };
    let at = bids.length;
    for (; at > 0 && beats(bids[at - 1], bid); at--) bids[at] = bids[at - 1];
    bids[at] = bid;
  };

  if (free > 0) for (const core of held.keys()) makeBid(core);
  for (let best = bids.pop(); best && free > 0; best = bids.pop()) {
    if (best.ways <= free) {
      held[best.core] += best.ways;
      free -= best.ways;
    }
    if (free > 0) makeBid(best.core);
  }
  return held;
};
