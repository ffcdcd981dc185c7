import type { MonitorKind } from "./monitor.js";
import { umon } from "./umon.js";

const misses: MonitorKind = {
  summary: "Each core's accesses, misses and write-backs at every level",
};

const cpi: MonitorKind = { summary: "Each core's instructions and cycles" };

const occupancy: MonitorKind = {
  summary: "The LLC lines that each core holds",
  create: (_machine, llc) => ({ read: (core) => ({ occupancy: { lines: llc.lines[core] } }) }),
};

export const monitors = { umon, misses, cpi, occupancy };

export type MonitorId = keyof typeof monitors;

/** These run and are logged whether or not a policy asks for them. */
export const STANDARD_MONITORS: readonly MonitorId[] = ["umon", "misses", "cpi", "occupancy"];
