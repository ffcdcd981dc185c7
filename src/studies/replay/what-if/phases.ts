import { missCurve } from "../../../../controllers/signals/miss-curve.js";
import { sum } from "../../../../hw/contract/counts.js";
import {
  LEVELS,
  type Level,
  type MachineDescription,
} from "../../../../hw/contract/description.js";
import type { CorePoint } from "../../../../hw/seams/curves.js";
import { timingOf } from "../../../inputs/curves/cpi/fit-to-cpi.js";
import { timingOfStalls } from "../../../inputs/curves/cpi/fit-to-stalls.js";
import type { CurvePhase } from "../../../inputs/curves/phase.js";
import type { Segment } from "./history.js";

/** `logged` is the machine as it ran, which says whether a private cache was always whole. */
export function phaseOfShadowTags(segment: Segment, logged: MachineDescription): CurvePhase {
  const { instructions, cycles, nominalCycles, counters, stalls, waitNs } = segment;
  const [l1i, l1d, l2, llc = [0]] = LEVELS.map((level) => curveOf(segment, level, logged));
  const each = (count: number | undefined): number | undefined => count && count / instructions;
  const { llcWritebacks = 0, llcMisses = 0, llcAccesses = llcMisses, l1iMisses = 0 } = counters;
  const measured = {
    l1dAccesses: each(counters.l1dAccesses),
    l2Accesses: each(counters.l2Accesses),
    llcAccesses: llcAccesses / instructions,
    llcMisses: llcMisses / instructions,
  };
  const run = { ...measured, cpi: cycles / instructions, boost: cycles / nominalCycles, waitNs };
  const timing = stalls
    ? timingOfStalls(
        run,
        { llc: stalls.llc / instructions, memory: stalls.memory / instructions },
        logged,
      )
    : timingOf(run, logged);
  // The plant takes an IPC curve to be that of whole private caches.
  const atWhole = (curve: readonly number[] = [0]): number => curve[curve.length - 1] / 1000;
  const belowL1 = l1d ? atWhole(l1d) + atWhole(l1i) : (measured.l2Accesses ?? measured.llcAccesses);
  const cpiAt = (mpki: number): number => {
    const accesses = l2 ? atWhole(l2) : belowL1;
    const l2Accesses = l2 && Math.max(belowL1, accesses);
    return timing.cpi({
      l2Accesses,
      llcAccesses: accesses,
      llcMisses: Math.min(accesses, mpki / 1000),
    });
  };
  const cpis = llc.map(cpiAt);
  return {
    instructions,
    cpi: cpiAt(0),
    mlp: 1 / Math.max(timing.dependence, 1 / logged.core.rob),
    dirty: llcMisses > 0 ? Math.min(1, llcWritebacks / llcMisses) : 0,
    apki:
      (1000 * (counters.l1dAccesses ?? (counters.l2Accesses ?? llcAccesses) - l1iMisses)) /
      instructions,
    ...{ l1i, l1d, l2, llc },
    ipc: cpis.map((cpi) => 1 / cpi),
    memoryBound: cpis.map((cpi) => 1 - cpiAt(0) / cpi),
    waitNs,
  };
}

/** The sampled sets give the miss ratios, and all sets the accesses. Without shadow tags it is flat. */
function curveOf(
  { instructions, counters, stacks }: Segment,
  level: Level,
  { resizable }: MachineDescription,
): number[] | undefined {
  const [accesses, misses] = [counters[`${level}Accesses`], counters[`${level}Misses`]];
  const stack = stacks[level];
  if (misses === undefined || accesses === undefined) return undefined;
  const sampled = stack ? sum(stack.hits) + stack.misses : 0;
  const curve =
    stack && sampled > 0 ? missCurve(stack).map((each) => (accesses * each) / sampled) : [misses];
  // A private cache that was whole all the time has one point that is exact.
  const error =
    level === "llc" || resizable?.includes(level) ? 0 : curve[curve.length - 1] - misses;
  return curve.map((count) => (1000 * (count - error)) / instructions);
}

/** Measured curves, scaled so that they give the segment's misses and IPC at the point where it ran. */
export function phaseOfCurves(segment: Segment, curves: CurvePhase, point: CorePoint): CurvePhase {
  const { instructions, cycles, counters } = segment;
  const { misses } = point.levels.llc;
  const moreMisses =
    counters.llcMisses !== undefined && misses > 0 ? counters.llcMisses / instructions / misses : 1;
  const faster = (point.cycles * instructions) / cycles;
  return {
    ...curves,
    instructions,
    apki: curves.apki * moreMisses,
    llc: curves.llc.map((mpki) => mpki * moreMisses),
    ipc: curves.ipc?.map((ipc) => ipc * faster),
  };
}

/** The phases from so many instructions on. */
export function phasesAfter(phases: readonly CurvePhase[], skipped: number): CurvePhase[] {
  let end = 0;
  return phases.flatMap((phase) => {
    const { instructions = 0 } = phase;
    end += instructions;
    return end > skipped ? { ...phase, instructions: Math.min(instructions, end - skipped) } : [];
  });
}
