import * as z from "zod";
import { MIB } from "../../../base/settings/quantities.js";
import { R } from "../program/cpu.js";
import { defineWorkload, footprint, type Steps } from "../program/workload.js";

export const bfs = defineWorkload({
  id: "bfs",
  summary: "Breadth-first search of a random graph: friendly up to its vertex data, then streaming",
  parameters: z.object({
    size: footprint(8 * MIB, "The graph, in compressed rows"),
    degree: z.int().min(2).max(64).default(8).describe("Edges from each vertex"),
  }),
  tableBytesOf: ({ size }) => 2 * size,
  *run(cpu, { size, degree }, random): Steps {
    const vertices = Math.floor(size / (4 * (degree + 3)));
    const targets = new Int32Array(vertices * degree).map(() => random.below(vertices));
    const [offsets, parents, queueAt] = [0, 1, 2].map(() => cpu.allocate(vertices * 4));
    const edges = cpu.allocate(targets.length * 4);
    const queue = new Int32Array(vertices);
    // Stamping vertices with the search's number spares a pass to clear them.
    const reachedIn = new Int32Array(vertices);
    for (let search = 1; ; search++) {
      queue[0] = random.below(vertices);
      reachedIn[queue[0]] = search;
      for (let head = 0, tail = 1; head < tail; head++) {
        const vertex = queue[head];
        cpu.enter(0);
        cpu.load(queueAt + head * 4, R.A);
        cpu.load(offsets + vertex * 4, R.B, R.A);
        cpu.compute(4);
        for (let edge = vertex * degree; edge < (vertex + 1) * degree; edge++) {
          const target = targets[edge];
          cpu.enter(1);
          cpu.load(edges + edge * 4, R.C, R.B);
          cpu.load(parents + target * 4, R.D, R.C);
          const isReached = reachedIn[target] === search;
          cpu.branch(4, isReached, R.D);
          if (isReached) continue;
          reachedIn[target] = search;
          cpu.store(parents + target * 4, R.C);
          cpu.store(queueAt + tail * 4);
          cpu.branch(1, edge + 1 < (vertex + 1) * degree, R.B);
          queue[tail++] = target;
        }
        if (cpu.mustYield) yield;
      }
    }
  },
});
