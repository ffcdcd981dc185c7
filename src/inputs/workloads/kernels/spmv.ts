import * as z from "zod";
import { MIB } from "../../../base/settings/quantities.js";
import { both, R } from "../program/cpu.js";
import { defineWorkload, footprint, type Steps } from "../program/workload.js";

const rowsOf = (size: number, nonzeros: number): number => Math.floor(size / (12 * nonzeros));

export const spmv = defineWorkload({
  id: "spmv",
  summary: "A sparse matrix times a vector: friendly up to the vector, streaming the matrix",
  parameters: z.object({
    size: footprint(12 * MIB, "The matrix, in compressed rows"),
    nonzeros: z.int().min(1).max(128).default(8).describe("Entries in each row"),
  }),
  loopOf: ({ size, nonzeros }) => ({
    iterations: rowsOf(size, nonzeros),
    instructions: (from, to) => (to - from) * (7 * nonzeros + 4),
  }),
  tableBytesOf: ({ size }) => (2 * size) / 3,
  *run(cpu, { size, nonzeros }, random): Steps {
    const rows = rowsOf(size, nonzeros);
    const [first, end] = cpu.shareOf(rows);
    const columnOf = new Int32Array(rows * nonzeros).map(() => random.below(rows));
    const [columns, values] = [
      cpu.allocate(columnOf.length * 4),
      cpu.allocate(columnOf.length * 8),
    ];
    const [x, y] = [cpu.allocate(rows * 8), cpu.allocate(rows * 8)];
    for (let row = first; ; row = row + 1 < end ? row + 1 : first) {
      for (let entry = row * nonzeros; entry < (row + 1) * nonzeros; entry++) {
        cpu.enter(0);
        cpu.load(columns + entry * 4, R.A);
        cpu.load(values + entry * 8, R.B);
        cpu.load(x + columnOf[entry] * 8, R.C, R.A);
        cpu.compute(2, R.D, both(R.B, R.C));
        cpu.branch(2, entry + 1 < (row + 1) * nonzeros);
      }
      cpu.store(y + row * 8);
      cpu.branch(3, row + 1 < end);
      if (cpu.mustYield) yield;
    }
  },
});
