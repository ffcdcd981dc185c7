import * as z from "zod";
import { MIB } from "../../../base/settings/quantities.js";
import { both, type Cpu, R } from "../program/cpu.js";
import { defineWorkload, footprint, type Steps } from "../program/workload.js";

const edgeOf = (size: number): number => Math.floor(Math.sqrt(size / 24));

export const matmul = defineWorkload({
  id: "matmul",
  summary: "Blocked matrix multiplication: insensitive, since its blocks fit the private caches",
  parameters: z.object({
    size: footprint(6 * MIB, "The three matrices of doubles"),
    block: z.int().min(1).max(128).default(32).describe("A block's edge, in elements"),
  }),
  loopOf({ size, block }) {
    const n = edgeOf(size);
    return {
      iterations: n,
      instructions: (from, to) => (to - from) * n * (4 * Math.ceil(n / block) + 7 * n),
    };
  },
  *run(cpu, { size, block }): Steps {
    const n = edgeOf(size);
    const [first, end] = cpu.shareOf(n);
    // Rows are padded to an odd number of lines, so that a block does not fall into a few sets.
    const row = (Math.ceil(n / 8) | 1) * 64;
    const [a, b, c] = [0, 1, 2].map(() => cpu.allocate(n * row));
    const blocks = Math.ceil(n / block);
    const tiles = Math.ceil((end - first) / block) * blocks ** 2;
    for (let tile = 0; ; tile = (tile + 1) % tiles) {
      const i0 = first + Math.floor(tile / blocks ** 2) * block;
      const j0 = (Math.floor(tile / blocks) % blocks) * block;
      const k0 = (tile % blocks) * block;
      for (let i = i0; i < Math.min(end, i0 + block); i++) {
        for (let k = k0; k < Math.min(n, k0 + block); k++) {
          const from = b + k * row + j0 * 8;
          const to = c + i * row + j0 * 8;
          addScaledRow(cpu, a + i * row + k * 8, from, to, Math.min(block, n - j0));
          if (cpu.mustYield) yield;
        }
      }
    }
  },
});

/** to[j] += factor × from[j] */
function addScaledRow(cpu: Cpu, factor: number, from: number, to: number, length: number): void {
  cpu.enter(0);
  cpu.load(factor, R.A);
  cpu.compute(3);
  for (let j = 0; j < length; j++) {
    cpu.enter(1);
    cpu.load(from + j * 8, R.B);
    cpu.load(to + j * 8, R.C);
    cpu.compute(1, R.B, both(R.A, R.B));
    cpu.compute(1, R.C, both(R.B, R.C));
    cpu.store(to + j * 8);
    cpu.branch(2, j + 1 < length);
  }
}
