import * as z from "zod";
import { MIB } from "../../../base/settings/quantities.js";
import { both, type Cpu, R } from "../program/cpu.js";
import { defineWorkload, footprint, type Steps } from "../program/workload.js";

/** A node is 16 keys and then 16 pointers, of 8 bytes each. */
const FANOUT = 16;
const NODE_BYTES = FANOUT * 16;

export const btree = defineWorkload({
  id: "btree",
  summary: "Random lookups in a B+ tree: cache-friendly, each load waiting for the one before",
  parameters: z.object({ size: footprint(2 * MIB, "The leaves") }),
  *run(cpu, { size }, random): Steps {
    const keys = Math.floor(size / NODE_BYTES) * FANOUT;
    // From the root down: where each level's nodes are, and how many keys a slot there covers.
    const levels: { base: number; span: number }[] = [];
    for (let span = 1; span < keys; span *= FANOUT) {
      levels.unshift({ base: cpu.allocate(Math.ceil(keys / span / FANOUT) * NODE_BYTES), span });
    }
    for (;;) {
      const key = random.below(keys);
      cpu.enter(0);
      cpu.compute(12, R.A);
      for (const { base, span } of levels) {
        const slot = Math.floor(key / span);
        searchNode(cpu, base + Math.floor(slot / FANOUT) * NODE_BYTES, slot % FANOUT);
        cpu.branch(2, span > 1);
      }
      if (cpu.mustYield) yield;
    }
  },
});

/** A binary search without branches. A holds the node, and B the index so far. */
function searchNode(cpu: Cpu, node: number, slot: number): void {
  cpu.enter(1);
  cpu.compute(2, R.B);
  let index = 0;
  for (let step = FANOUT / 2; step >= 1; step /= 2) {
    cpu.load(node + (index + step) * 8, R.C, both(R.A, R.B));
    cpu.compute(4, R.B, both(R.B, R.C));
    if (index + step <= slot) index += step;
  }
  cpu.load(node + (FANOUT + index) * 8, R.A, both(R.A, R.B));
}
