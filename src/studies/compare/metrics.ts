import { sum } from "../../../hw/contract/counts.js";

/** How a mix did, against each of its programs running alone. */
export interface Metrics {
  /** The sum of the IPCs, in cycles of the nominal clock. */
  readonly throughput: number;
  /** The sum of the speedups; the core count when nobody is slowed. */
  readonly weightedSpeedup: number;
  readonly harmonicSpeedup: number;
  /** Average normalised turnaround time: the mean slowdown. */
  readonly antt: number;
  readonly maxSlowdown: number;
}

export function metricsOf(ipcs: readonly number[], ipcsAlone: readonly number[]): Metrics {
  const slowdowns = ipcs.map((ipc, core) => ipcsAlone[core] / ipc);
  return {
    throughput: sum(ipcs),
    weightedSpeedup: sum(ipcs.map((ipc, core) => ipc / ipcsAlone[core])),
    harmonicSpeedup: ipcs.length / sum(slowdowns),
    antt: sum(slowdowns) / ipcs.length,
    maxSlowdown: Math.max(...slowdowns),
  };
}
