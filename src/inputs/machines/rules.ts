import * as z from "zod";
import { ruleParameters } from "../../../controllers/policies/replacement/parameters.js";

/** A policy that is one of these rules has the same settings as its parameters. */
export const rulesSchema = z.object({
  rrip: ruleParameters.rrip
    .extend({
      fill: z
        .enum(["long", "distant"])
        .default("long")
        .describe("The predicted wait that srrip gives a new line: the paper's, or the longest"),
    })
    .prefault({}),
  ship: ruleParameters.ship.prefault({}),
  rdm: ruleParameters.rdm.prefault({}),
  freqLru: ruleParameters.freqLru.prefault({}),
  bypass: ruleParameters.bypass.prefault({}),
});
