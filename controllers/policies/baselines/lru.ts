import { definePolicy } from "../../definition/policy.js";
import { AT_REST } from "../../definition/promises.js";

export const lru = definePolicy({
  id: "lru",
  summary: "No controller: the cores share the LLC under the machine's replacement policy",
  promises: AT_REST,
});
