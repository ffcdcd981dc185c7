import { greedy, lookahead } from "./auction.js";
import { optimal } from "./optimal.js";
import { peekahead } from "./peekahead.js";
import { restarts } from "./restarts.js";
import { reverse } from "./reverse.js";

export const allocators = {
  lookahead: { allocate: lookahead, summary: "Gives ways in steps, by the best gain per way" },
  peekahead: { allocate: peekahead, summary: "Gives lookahead's answer, faster with many units" },
  greedy: { allocate: greedy, summary: "Gives one way at a time to the core that gains most" },
  reverse: { allocate: reverse, summary: "Takes one way at a time from the core that loses least" },
  restarts: {
    allocate: restarts,
    summary: "Greedy from each size at which a gain rises: also the best",
  },
  optimal: { allocate: optimal, summary: "The best allocation, by dynamic programming" },
};

export type AllocatorId = keyof typeof allocators;
