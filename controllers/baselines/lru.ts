import { definePolicy } from "../policy.js";

export const lru = definePolicy({
  id: "lru",
  summary: "No controller: the cores share the LLC under the machine's replacement rule",
  promises: {
    keeps: ["legal", "deterministic", "settles", "recovers", "noise", "delay"],
  },
});
