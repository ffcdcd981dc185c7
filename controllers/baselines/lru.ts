import { definePolicy } from "../policy.js";

export const lru = definePolicy({
  id: "lru",
  summary: "No controller: the cores share the LLC under the machine's replacement rule",
});
