import type { MonitorId } from "../contract/ids.js";
import type { Sample } from "../contract/sample.js";
import type { MonitorKind } from "../seams/monitor.js";
import { barriers, cpi, duel, misses, occupancy } from "./counters.js";
import { cpiRegression } from "./cpi-regression.js";
import { locality } from "./locality.js";
import { marginalGainCounters, setMargins, shadowTagMonitor } from "./margins.js";
import { mcfqProfilers } from "./mcfq-profilers.js";
import { mlpSdh } from "./mlp-sdh.js";
import { opacu } from "./opacu.js";
import { plruWayCounters } from "./plru-way-counters.js";
import { reuseAges } from "./reuse-ages.js";
import { reuseSampler } from "./reuse-sampler.js";
import { indexEntropy, setDecay } from "./set-activity.js";
import { setUsage } from "./set-usage.js";
import { shadowPolicy } from "./shadow-policy.js";
import { temperature } from "./temperature.js";
import { deepUmon, umon } from "./umon.js";
import { victimTags } from "./victim-tags.js";
import { wayCounters } from "./way-counters.js";

export const monitors = [
  umon,
  misses,
  cpi,
  occupancy,
  wayCounters,
  locality,
  reuseSampler,
  plruWayCounters,
  cpiRegression,
  mlpSdh,
  opacu,
  victimTags,
  mcfqProfilers,
  barriers,
  deepUmon,
  reuseAges,
  marginalGainCounters,
  shadowTagMonitor,
  setMargins,
  setUsage,
  setDecay,
  indexEntropy,
  duel,
  shadowPolicy,
  temperature,
] as const;

declare module "../contract/ids.js" {
  interface Catalogues {
    monitors: (typeof monitors)[number];
  }
}

/** These run and are logged whether or not a policy asks for them. */
export const STANDARD_MONITORS: readonly MonitorId[] = ["umon", "misses", "cpi", "occupancy"];

/** Undefined for a monitor that a policy brings. */
export function builtInMonitor(id: string): MonitorKind | undefined {
  return monitors.find((monitor) => monitor.id === id);
}

/** Puts a monitor's readings into a sample that is not frozen yet. */
export function addReadings(
  sample: Pick<Sample, "cores">,
  { id, scope }: MonitorKind,
  read: (core: number) => unknown,
): void {
  if (scope === "chip") Reflect.set(sample, id, read(0));
  else for (const [core, own] of sample.cores.entries()) Reflect.set(own, id, read(core));
}
