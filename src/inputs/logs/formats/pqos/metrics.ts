import type { Counter } from "../../parsing/counters.js";

export interface Metric {
  readonly name: string;
  /** Its names in text, CSV and XML, in lower case. */
  readonly pattern: RegExp;
  /** What tells its impossible values. */
  readonly like: Counter;
  readonly isLevel?: boolean;
}

export const METRICS: readonly Metric[] = [
  { name: "IPC", pattern: /^ipc$/, like: "ipc", isLevel: true },
  { name: "MISSES", pattern: /^(llc[ _])?misses$/, like: "llcMisses" },
  { name: "REFERENCES", pattern: /^(llc[ _])?references$/, like: "llcAccesses" },
  {
    name: "LLC[KB]",
    pattern: /^(llc\[kb\]|l3_occupancy_kb)$/,
    like: "occupancyBytes",
    isLevel: true,
  },
  {
    name: "LLC[%]",
    pattern: /^(llc\[%\]|l3_occupancy_percent)$/,
    like: "occupancyBytes",
    isLevel: true,
  },
  {
    name: "MBL[MB/s]",
    pattern: /^(mbl\[mb\/s\]|mbm_local_mb)$/,
    like: "occupancyBytes",
    isLevel: true,
  },
  {
    name: "MBR[MB/s]",
    pattern: /^(mbr\[mb\/s\]|mbm_remote_mb)$/,
    like: "occupancyBytes",
    isLevel: true,
  },
  {
    name: "MBT[MB/s]",
    pattern: /^(mbt\[mb\/s\]|mbm_total_mb)$/,
    like: "occupancyBytes",
    isLevel: true,
  },
  { name: "PWR[W]", pattern: /^(pwr\[w\]|power\[w\]|power_w)$/, like: "joules", isLevel: true },
];

/** What names a group, best first. */
export const LABELS = ["pid", "core", "core/channel", "channel", "socket"];

export function isMetric(column: string): boolean {
  return METRICS.some(({ pattern }) => pattern.test(column));
}
