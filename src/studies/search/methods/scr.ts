import {
  throttling,
  throttlingParameters,
} from "../../../../controllers/policies/symbiotic/throttling.js";
import { POLICY_PREFIX } from "../../../base/settings/prefixes.js";
import { readSettings } from "../../../base/settings/settings.js";
import type { Method } from "../trials/method.js";
import { countsAt } from "./knowledge.js";
import { onlyForPower } from "./pcp.js";

export const scr: Method = {
  id: "scr",
  summary: "The scr-wtt policy once, on a whole run's counters; it takes that policy's thresholds",
  levels: () => ["l1d", "llc"],
  waysOnly: true,
  parametersOf: "scr-wtt",
  refuse(problem) {
    const { ladders, axes, llcIsFree } = problem.space;
    if (llcIsFree && axes.some(({ step }) => ladders[step].level === "l1d"))
      return onlyForPower(problem);
    return "it needs an L1D that the cores use, and l1d and llc in --levels";
  },
  cost: () => ({ runs: 1 }),
  async find(search) {
    const { space, parameters } = search;
    const own = parameters.filter(
      ({ path }) => path.slice(POLICY_PREFIX.length) in throttlingParameters.shape,
    );
    const scheme = throttling(
      space.machine,
      space.ladders,
      readSettings(throttlingParameters, own, POLICY_PREFIX),
    );
    const counts = await countsAt(search, space.full);
    const weight = scheme.weigh(counts);
    const sizes = scheme.sizes(counts, weight, scheme.llcWays(counts, weight));
    return [{ configuration: { sizes, shared: !space.isPartitioned } }];
  },
};
