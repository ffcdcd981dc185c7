import type { MonitorId } from "../contract/ids.js";
import type { MonitorKind } from "../seams/monitor.js";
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
import { deepUmon, umon } from "./umon.js";
import { victimTags } from "./victim-tags.js";
import { wayCounters } from "./way-counters.js";

const misses: MonitorKind = {
  summary: "Each core's accesses, misses and write-backs at every level",
};

const cpi: MonitorKind = { summary: "Each core's instructions and cycles" };

const occupancy: MonitorKind = {
  summary: "The LLC lines that each core holds",
  create: (_machine, { llc }) => ({
    readCore: (core) => ({ occupancy: { lines: llc.lines[core] } }),
  }),
};

const duel: MonitorKind = {
  summary: "The duelling counter that each core's fills follow, under dip, drrip and their kin",
  create: (_machine, { llc }) => ({
    readCore: (core) => ({ duel: { psel: llc.replacement.psel?.(core) ?? 0 } }),
  }),
};

const barriers: MonitorKind = {
  summary: "Each thread's time to the barrier, its wait there, and the work that it has left",
};

export const monitors = {
  umon,
  misses,
  cpi,
  occupancy,
  "way-counters": wayCounters,
  "locality-d": locality,
  "reuse-sampler": reuseSampler,
  "plru-way-counters": plruWayCounters,
  "cpi-regression": cpiRegression,
  "mlp-sdh": mlpSdh,
  opacu,
  "victim-tag-monitor": victimTags,
  "mcfq-profilers": mcfqProfilers,
  barriers,
  "deep-umon": deepUmon,
  "reuse-ages": reuseAges,
  "marginal-gain-counters": marginalGainCounters,
  "shadow-tag-monitor": shadowTagMonitor,
  "set-margins": setMargins,
  "set-usage-monitor": setUsage,
  "set-decay": setDecay,
  "index-entropy": indexEntropy,
  duel,
  "shadow-policy": shadowPolicy,
};

declare module "../contract/ids.js" {
  interface Catalogues {
    monitors: typeof monitors;
  }
}

/** These run and are logged whether or not a policy asks for them. */
export const STANDARD_MONITORS: readonly MonitorId[] = ["umon", "misses", "cpi", "occupancy"];
