import * as z from "zod";
import { KIB, MIB } from "../../../base/settings/quantities.js";
import { defineWorkload, footprint } from "../program/workload.js";
import { itemsIn, shapeParameters, visit } from "./shape.js";

/** Threads' own arrays lie this far apart, so that they need not be of one size. */
const THREAD_BYTES = 2 ** 32;

export const shared = defineWorkload({
  id: "shared",
  summary:
    "One thread of a program: it picks at random from an array that all share, or from its own",
  sharesData: true,
  parameters: shapeParameters.extend({
    size: footprint(MIB, "The array that all threads share", 8),
    own: footprint(512 * KIB, "The thread's own array", 8),
    sharing: z
      .number()
      .min(0)
      .max(1)
      .default(0.5)
      .describe("The share of accesses to the shared array"),
  }),
  run(cpu, parameters, random) {
    const { stride, own, sharing } = parameters;
    const [common, mine] = [itemsIn(parameters), itemsIn({ size: own, stride })];
    const first = Math.ceil(((cpu.core + 1) * THREAD_BYTES) / stride);
    return visit(cpu, parameters, random, () =>
      random.fraction() < sharing ? random.below(common) : first + random.below(mine),
    );
  },
});
