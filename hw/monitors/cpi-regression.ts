import * as z from "zod";
import { sum } from "../contract/counts.js";
import { type CurvesEpoch, type PerInstruction, totalOf } from "../seams/curves.js";
import type { ChipMonitor, ChipTotals } from "../seams/monitor.js";
import { FEWEST_SLICES } from "../seams/monitor.js";
import { count } from "./readings.js";

const NOTHING = { n: 0, x: 0, y: 0, xx: 0, xy: 0 };

/** Over the slices of an epoch, with x as LLC misses and y as cycles, each per instruction. */
const reading = z.object({ n: count, x: count, y: count, xx: count, xy: count });

export const cpiRegression: ChipMonitor<"cpi-regression", typeof reading> = {
  kind: "monitor",
  id: "cpi-regression",
  summary: "Running sums for a line through CPI against LLC misses, over slices of the epoch",
  scope: "chip",
  reading,
  // Sums of squares would not take small errors well.
  isNoiseless: true,
  attach() {
    let sums = NOTHING;
    let last: ChipTotals = { cycles: 0, instructions: 0, llcMisses: 0 };
    return {
      endSlice(totals) {
        const instructions = totals.instructions - last.instructions;
        // A slice in which all cores stall joins the next one.
        if (instructions === 0) return;
        const x = (totals.llcMisses - last.llcMisses) / instructions;
        const y = (totals.cycles - last.cycles) / instructions;
        const { n, xx, xy } = sums;
        sums = { n: n + 1, x: sums.x + x, y: sums.y + y, xx: xx + x * x, xy: xy + x * y };
        last = totals;
      },
      read() {
        const ended = sums;
        sums = NOTHING;
        return ended;
      },
    };
  },
  fromCurves: regression,
};

/** How far the slices of an epoch stray from its mean miss rate, half of them to each side. */
const SLICE_SPREAD = 0.05;

/** Slices that were all alike would hide the slope, which a real program's do not. */
function regression({ stretches, cores }: CurvesEpoch): z.output<typeof reading> {
  const total = (rate: PerInstruction): number =>
    sum(cores.map((_, core) => totalOf(stretches, core, rate)));
  const cycles = sum(stretches.map((stretch) => stretch.cycles));
  const [low, high] = [-SLICE_SPREAD, SLICE_SPREAD].map((more) => {
    const pace: PerInstruction = (own) => own.cycles / (own.cycles + more * own.memoryCycles);
    const instructions = total(pace);
    const misses = total((own, point) => pace(own, point) * own.levels.llc.misses);
    return { x: ((1 + more) * misses) / instructions, y: cycles / instructions };
  });
  const over = (term: (slice: typeof low) => number): number =>
    ((term(low) + term(high)) * FEWEST_SLICES) / 2;
  return {
    n: FEWEST_SLICES,
    x: over(({ x }) => x),
    y: over(({ y }) => y),
    xx: over(({ x }) => x * x),
    xy: over(({ x, y }) => x * y),
  };
}
