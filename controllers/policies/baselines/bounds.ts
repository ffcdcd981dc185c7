import { DYBDAHL } from "../../definition/credits.js";
import { definePolicy } from "../../definition/policy.js";
import { AT_REST } from "../../definition/promises.js";

export const oracleReplacement = definePolicy({
  id: "oracle-replacement",
  summary:
    "A bound: Belady's algorithm with bypass, which has the fewest misses on its order of accesses",
  credit: `Belady, A Study of Replacement Algorithms for a Virtual-Storage Computer, as used by ${DYBDAHL}`,
  notes: [
    "The source's queue is too terse to build: ours decides at each reuse whether the line could have stayed.",
  ],
  hardware: { enforcement: "belady", replacement: "lru" },
  promises: AT_REST,
});

export const oracleBypass = definePolicy({
  id: "oracle-bypass",
  summary: "A yardstick: LRU with the bypasses that hindsight shows to be best",
  credit: DYBDAHL,
  notes: [
    "A bypass makes its way the most recent, as a fill would. So a real replacement policy can miss less, unless there is one way.",
  ],
  hardware: { enforcement: "deferred-bypass", replacement: "lru" },
  promises: AT_REST,
});
