import * as z from "zod";
import { MIB } from "../../../base/settings/quantities.js";
import { defineWorkload, footprint } from "../program/workload.js";
import { shapeParameters } from "./shape.js";
import { uniform } from "./uniform.js";

export const unbalanced = defineWorkload({
  id: "unbalanced",
  summary: "One thread of a program with barriers: as uniform, and each later core has more work",
  parameters: shapeParameters.extend({
    chains: shapeParameters.shape.chains.default(2),
    size: footprint(1.5 * MIB, "The thread's own array", 8),
    work: z.int().min(1).max(1e9).default(2_000_000).describe("Core 0's instructions to a barrier"),
    excess: z.number().min(0).max(100).default(0.3).describe("The share that each later core adds"),
  }),
  workOf: ({ work, excess }, core) => Math.round(work * (1 + excess * core)),
  run: (cpu, parameters, random) => uniform.run(cpu, parameters, random),
});
