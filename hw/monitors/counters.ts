// Monitors with no state of their own: the cores and caches keep these counters anyway.
import * as z from "zod";
import { setCount } from "../contract/geometry.js";
import { adaptiveRuleOf } from "../replacement/catalogue.js";
import type { CurvesEpoch } from "../seams/curves.js";
import type { CoreMonitor, MonitorKind } from "../seams/monitor.js";
import { count } from "./readings.js";

export const misses: MonitorKind<"misses"> = {
  kind: "monitor",
  id: "misses",
  summary: "Each core's accesses, misses and write-backs at every level",
};

export const cpi: MonitorKind<"cpi"> = {
  kind: "monitor",
  id: "cpi",
  summary: "Each core's instructions and cycles",
};

const linesAtEnd = z.object({
  /** LLC lines that the core held when the epoch ended. */
  lines: count,
});

export const occupancy: CoreMonitor<"occupancy", typeof linesAtEnd> = {
  kind: "monitor",
  id: "occupancy",
  summary: "The LLC lines that each core holds",
  scope: "core",
  reading: linesAtEnd,
  attach: (_machine, { llc }) => ({ read: (core) => ({ lines: llc.lines[core] }) }),
  fromCurves: (epoch, core) => ({ lines: linesHeld(epoch, core) }),
};

/** A program fills its share, or as much of it as it takes to stop missing. */
export function linesHeld({ machine, stretches }: CurvesEpoch, core: number): number {
  const { levels, granted } = stretches[stretches.length - 1].point.cores[core];
  let footprint = 0;
  while (footprint < granted.llc && levels.llc.stack(footprint) > 0) footprint++;
  return Math.round(Math.min(footprint, granted.llc) * setCount(machine.llc, machine.line));
}

const selector = z.object({
  /** The counter that the core's fills follow: bimodal from 512 on. */
  psel: count,
});

export const duel: CoreMonitor<"duel", typeof selector> = {
  kind: "monitor",
  id: "duel",
  summary: "The duelling counter that each core's fills follow, under dip, drrip and their kin",
  scope: "core",
  reading: selector,
  whyNot: (machine) =>
    adaptiveRuleOf(machine)?.duels
      ? undefined
      : `needs dip, tadip, drrip or ta-drrip replacement, and the LLC has ${machine.llc.replacement}`,
  attach: (_machine, { llc }) => ({
    read: (core) => ({ psel: llc.replacement.psel?.(core) ?? 0 }),
  }),
};

const waits = z.object({
  /** The iterations that ended in the epoch, and their cycles up to the thread's arrival and after it. */
  passed: count,
  computeCycles: count,
  waitCycles: count,
  /** The cycles of the epoch itself in which the thread waited. */
  idleCycles: count,
  /** Until its next arrival; 0 while it waits. */
  instructionsLeft: count,
});

export const barriers: CoreMonitor<"barriers", typeof waits> = {
  kind: "monitor",
  id: "barriers",
  summary: "Each thread's time to the barrier, its wait there, and the work that it has left",
  scope: "core",
  reading: waits,
};
