import * as z from "zod";
import { MIB } from "../../settings/quantities.js";
import { R } from "../cpu.js";
import { defineWorkload, footprint, type Steps } from "../workload.js";

export const stencil = defineWorkload({
  id: "stencil",
  summary: "Jacobi sweeps of a five-point stencil: a cliff at its size, with independent misses",
  parameters: z.object({ size: footprint(1 * MIB, "The two grids of doubles") }),
  *run(cpu, { size }): Steps {
    const n = Math.floor(Math.sqrt(size / 16));
    const row = n * 8;
    let [from, to] = [cpu.allocate(n * row), cpu.allocate(n * row)];
    for (; ; [from, to] = [to, from]) {
      for (let y = 1; y < n - 1; y++) {
        for (let x = 1; x < n - 1; x++) {
          const at = y * row + x * 8;
          cpu.enter(0);
          cpu.load(from + at - row, R.A);
          cpu.load(from + at - 8, R.B);
          cpu.load(from + at + 8, R.C);
          cpu.load(from + at + row, R.D);
          cpu.compute(4);
          cpu.store(to + at);
          cpu.compute(2);
          if (cpu.mustYield) yield;
        }
      }
    }
  },
});
