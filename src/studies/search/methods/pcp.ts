import { withLlcWays } from "../../../../controllers/policies/multi-level/ladders.js";
import { pegPartition } from "../../../../controllers/policies/multi-level/peg-partition.js";
import type { Method, Problem, Search } from "../trials/method.js";
import type { Configuration } from "../trials/space.js";
import { measuredModels, predictedModels, ucpConfiguration } from "./knowledge.js";

/** PCP once, for the private sizes of `present`. */
export async function partitionOnce(
  search: Search,
  ucp: Configuration,
  present: Configuration,
): Promise<Configuration> {
  const { space, options } = search;
  let models = await predictedModels(search, present);
  if (options.variant === "measured" || options.variant === "measured-speedup") {
    const measured = await measuredModels(
      search,
      present.sizes.map((rungs, core) => [
        ucp.sizes[core],
        ...Array.from({ length: space.machine.llc.ways }, (_, i) => withLlcWays(rungs, i + 1)),
      ]),
    );
    models =
      options.variant === "measured"
        ? measured
        : models.map((model, core) => ({ ...model, speed: measured[core].speed }));
  }
  return { ...ucp, sizes: pegPartition(models, ucp.sizes, present.sizes, 1 - options.slowdown) };
}

/** The most runs that UCP's counters and `partitionOnce` take. */
export function partitionRuns({ space: { machine }, options }: Problem): number {
  return 2 + (options.variant.startsWith("measured") ? machine.cores * (machine.llc.ways + 1) : 0);
}

/** The methods that follow a controller have its objective built in. */
export function onlyForPower({ options }: Problem): string | undefined {
  if (options.objective === "performance") return "it saves power, so choose another --objective";
  return options.compose ? "it scores no configurations, so leave out --compose" : undefined;
}

export const pcp: Method = {
  id: "pcp",
  summary:
    "The pcp policy once, on a whole run's counters, or on measured speedups, AMAT and power",
  levels: () => ["llc"],
  refuse(problem) {
    if (!problem.space.llcIsFree) return "it sizes the LLC, so add llc to --levels";
    if (problem.options.variant !== "optimal-budget") return onlyForPower(problem);
    return "--variant is counters, measured-speedup or measured";
  },
  cost: (problem) => ({ runs: partitionRuns(problem) }),
  async find(search) {
    const ucp = await ucpConfiguration(search);
    return [{ configuration: await partitionOnce(search, ucp, ucp) }];
  },
};
