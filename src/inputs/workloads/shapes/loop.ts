import { MIB } from "../../../base/settings/quantities.js";
import { defineWorkload, footprint } from "../program/workload.js";
import { inOrder, itemsIn, shapeParameters, visit } from "./shape.js";

export const loop = defineWorkload({
  id: "loop",
  summary: "Walks one array again and again: a cliff at its size",
  parameters: shapeParameters.extend({ size: footprint(1.5 * MIB, "The array", 8) }),
  loopOf: (parameters) => ({
    iterations: itemsIn(parameters),
    instructions: (from, to) => Math.round((to - from) * (1 + parameters.gap / parameters.burst)),
  }),
  run(cpu, parameters, random) {
    const [first, end] = cpu.shareOf(itemsIn(parameters));
    const next = inOrder(end - first);
    return visit(cpu, parameters, random, () => first + next());
  },
});
