import * as z from "zod";
import { ruleParameters } from "../../controllers/replacement/parameters.js";

/** A policy that is one of these rules has the same settings as its parameters. */
export const rulesSchema = z.object({
  rrip: ruleParameters.rrip.prefault({}),
  ship: ruleParameters.ship.prefault({}),
  rdm: ruleParameters.rdm.prefault({}),
  freqLru: ruleParameters.freqLru.prefault({}),
  bypass: ruleParameters.bypass.prefault({}),
});
