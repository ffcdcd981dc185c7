import type { ChipTotals, MonitorKind } from "../seams/monitor.js";

const NOTHING = { n: 0, x: 0, y: 0, xx: 0, xy: 0 };

export const cpiRegression: MonitorKind = {
  summary: "Running sums for a line through CPI against LLC misses, over slices of the epoch",
  create() {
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
      readChip() {
        const reading = { "cpi-regression": sums };
        sums = NOTHING;
        return reading;
      },
    };
  },
};
