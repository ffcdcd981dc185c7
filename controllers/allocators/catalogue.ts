import { greedy, lookahead } from "./auction.js";
import { optimal } from "./optimal.js";
import { reverse } from "./reverse.js";

export const allocators = {
  lookahead: { allocate: lookahead, summary: "Gives ways in steps, by the best gain per way" },
  greedy: { allocate: greedy, summary: "Gives one way at a time to the core that gains most" },
  reverse: { allocate: reverse, summary: "Takes one way at a time from the core that loses least" },
  optimal: { allocate: optimal, summary: "The best allocation, by dynamic programming" },
};

export type AllocatorId = keyof typeof allocators;
