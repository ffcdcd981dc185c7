import * as z from "zod";
import { MIB } from "../../../base/settings/quantities.js";
import { both, type Cpu, R } from "../program/cpu.js";
import { defineWorkload, footprint, type Steps } from "../program/workload.js";

export const sort = defineWorkload({
  id: "sort",
  summary: "Quicksort of random keys: mildly cache-friendly, its ranges halving as it goes",
  parameters: z.object({ size: footprint(4 * MIB, "The keys, of 8 bytes each") }),
  tableBytesOf: ({ size }) => size,
  *run(cpu, { size }, random): Steps {
    const keys = new Float64Array(Math.floor(size / 8));
    const base = cpu.allocate(size);
    for (;;) {
      for (let i = 0; i < keys.length; i++) {
        keys[i] = random.fraction();
        cpu.enter(0);
        // The store stands in the branch's delay slot.
        cpu.branch(6, i + 1 < keys.length);
        cpu.store(base + i * 8);
        if (cpu.mustYield) yield;
      }
      const ranges = [[0, keys.length - 1]];
      for (let range = ranges.pop(); range; range = ranges.pop()) {
        const [first, last] = range;
        const pivot = yield* partition(cpu, keys, base, first, last);
        if (pivot + 1 < last) ranges.push([pivot + 1, last]);
        if (first < pivot - 1) ranges.push([first, pivot - 1]);
      }
    }
  },
});

/** Lomuto's partition round the last key. Gives that key's final place. */
function* partition(
  cpu: Cpu,
  keys: Float64Array,
  base: number,
  first: number,
  last: number,
): Generator<void, number, void> {
  const pivot = keys[last];
  cpu.enter(1);
  cpu.load(base + last * 8, R.A);
  cpu.compute(10);
  let next = first;
  for (let i = first; i <= last; i++) {
    const key = keys[i];
    cpu.enter(2);
    cpu.load(base + i * 8, R.B);
    cpu.branch(4, key > pivot, both(R.A, R.B));
    if (key <= pivot) {
      cpu.load(base + next * 8, R.C);
      cpu.store(base + next * 8);
      cpu.store(base + i * 8);
      cpu.branch(1, i < last);
      keys[i] = keys[next];
      keys[next++] = key;
    }
    if (cpu.mustYield) yield;
  }
  return next - 1;
}
