import { definePolicy } from "../../definition/policy.js";
import { AT_REST } from "../../definition/promises.js";

export const lru = definePolicy({
  id: "lru",
  summary: "No controller: the cores share the LLC under the machine's replacement rule",
  promises: AT_REST,
});
