import type { CoreResult, Result } from "../../runs/result.js";
import { nameOf } from "../../setup/policies/names.js";
import type { RegretChart } from "../page-data/regret.js";
import type { Comparison, Entry } from "./compare.js";

/** What `compare --json` prints. */
export interface ComparisonReport {
  readonly format: "waykeeper-comparison";
  readonly version: 1;
  /** Each policy's id with its parameters, as `--policy` takes it. */
  readonly names: readonly string[];
  /** The one of those that the tables hold the others against. */
  readonly baseline: string;
  readonly results: readonly (Result & Pick<Entry, "metrics" | "regret">)[];
  /** Each program with the machine to itself. */
  readonly alone: readonly CoreResult[];
}

export function comparisonReport({ entries, baseline, alone }: Comparison): ComparisonReport {
  return {
    format: "waykeeper-comparison",
    version: 1,
    names: entries.map(({ job, result }) => nameOf(result.policy, job.parameters)),
    baseline: nameOf(baseline.result.policy, baseline.job.parameters),
    results: entries.map(({ result, metrics, regret }) => ({
      ...result,
      metrics,
      ...(regret && { regret }),
    })),
    alone: alone.map(({ cores }) => cores[0]),
  };
}

/** The curves are in the order of the entries. */
export function regretChartOf({ entries, overrun }: Comparison): RegretChart | undefined {
  const curves = entries.flatMap(({ job, result, regret }) =>
    regret ? { name: nameOf(result.policy, job.parameters), points: regret.overTime } : [],
  );
  return curves.length > 0 ? { curves, overrun } : undefined;
}
