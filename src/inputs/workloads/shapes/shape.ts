import * as z from "zod";
import type { Random } from "../../../../hw/tables/random.js";
import { bytes, MIB } from "../../../base/settings/quantities.js";
import { type Cpu, R } from "../program/cpu.js";
import type { Steps } from "../program/workload.js";

/** The parameters of every plain shape. */
export const shapeParameters = z.object({
  stride: bytes(8, MIB, 64).describe("The distance between items"),
  gap: z.int().min(0).max(1000).default(15).describe("Other instructions after each burst"),
  burst: z.int().min(1).max(1000).default(1).describe("Accesses in a row"),
  stores: z.number().min(0).max(1).default(0).describe("The share of accesses that are stores"),
  chains: z
    .int()
    .min(0)
    .max(128)
    .default(0)
    .describe("Chains of dependent loads, which caps MLP; with 0 all are independent"),
});

export function itemsIn({ size, stride }: { size: number; stride: number }): number {
  return Math.max(1, Math.floor(size / stride));
}

/** Visits one item after another, as `nextItem` picks them. */
export function* visit(
  cpu: Cpu,
  { stride, gap, burst, stores, chains }: z.output<typeof shapeParameters>,
  random: Random,
  nextItem: () => number,
): Steps {
  const base = cpu.allocate(0);
  for (let chain = 0, left = burst; ; ) {
    const address = base + nextItem() * stride;
    cpu.enter(0);
    if (stores > 0 && random.fraction() < stores) cpu.store(address);
    else if (chains === 0) cpu.load(address, R.None);
    else {
      chain = (chain % chains) + 1;
      cpu.load(address, chain, chain);
    }
    if (--left === 0) {
      if (gap > 0) cpu.branch(gap, true);
      left = burst;
    }
    if (cpu.mustYield) yield;
  }
}

/** Items in order, starting again after the last. */
export function inOrder(items: number): () => number {
  let step = 0;
  return () => step++ % items;
}
