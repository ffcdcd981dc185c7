import { type Allocator, withDefaults } from "./allocator.js";

/**
 * Moretó's reverse greedy search: every core starts with the whole cache, and the one that loses
 * least gives up a way. In a tie that is the core that holds more, then the higher core.
 */
export const reverse: Allocator = (gains, options) => {
  const { ways, minWays } = withDefaults(gains, options);
  const held = gains.map(() => ways);
  const loss = (core: number): number => gains[core][held[core] - 1];
  for (let excess = ways * (gains.length - 1); excess > 0; excess--) {
    const donor = [...held.keys()]
      .filter((core) => held[core] > minWays)
      .reduce((a, b) => ((loss(a) - loss(b) || held[b] - held[a]) >= 0 ? b : a));
    held[donor]--;
  }
  return held;
};
