import * as z from "zod";
import { MIB } from "../../../base/settings/quantities.js";
import { R } from "../program/cpu.js";
import { defineWorkload, footprint, type Steps } from "../program/workload.js";

const edgeOf = (size: number): number => Math.floor(Math.sqrt(size / 16));

export const stencil = defineWorkload({
  id: "stencil",
  summary: "Jacobi sweeps of a five-point stencil: a cliff at its size, with independent misses",
  parameters: z.object({ size: footprint(1 * MIB, "The two grids of doubles") }),
  loopOf({ size }) {
    const inner = edgeOf(size) - 2;
    return { iterations: inner, instructions: (from, to) => (to - from) * inner * 11 };
  },
  *run(cpu, { size }): Steps {
    const n = edgeOf(size);
    const [first, end] = cpu.shareOf(n - 2);
    const row = n * 8;
    let [from, to] = [cpu.allocate(n * row), cpu.allocate(n * row)];
    for (; ; [from, to] = [to, from]) {
      for (let y = first + 1; y <= end; y++) {
        for (let x = 1; x < n - 1; x++) {
          const at = y * row + x * 8;
          cpu.enter(0);
          cpu.load(from + at - row, R.A);
          cpu.load(from + at - 8, R.B);
          cpu.load(from + at + 8, R.C);
          cpu.load(from + at + row, R.D);
          cpu.compute(4);
          cpu.store(to + at);
          cpu.branch(2, x + 1 < n - 1);
          if (cpu.mustYield) yield;
        }
      }
    }
  },
});
