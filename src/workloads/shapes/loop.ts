import { MIB } from "../../settings/quantities.js";
import { defineWorkload, footprint } from "../workload.js";
import { inOrder, itemsIn, shapeParameters, visit } from "./shape.js";

export const loop = defineWorkload({
  id: "loop",
  summary: "Walks one array again and again: a cliff at its size",
  parameters: shapeParameters.extend({ size: footprint(1.5 * MIB, "The array", 8) }),
  run(cpu, parameters, random) {
    const items = itemsIn(parameters);
    return visit(cpu, parameters, random, inOrder(items));
  },
});
