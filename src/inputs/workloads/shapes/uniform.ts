import { MIB } from "../../../base/settings/quantities.js";
import { defineWorkload, footprint } from "../program/workload.js";
import { itemsIn, shapeParameters, visit } from "./shape.js";

export const uniform = defineWorkload({
  id: "uniform",
  summary: "Picks items at random: cache-friendly, each way gaining as much as the last",
  parameters: shapeParameters.extend({ size: footprint(2 * MIB, "The array", 8) }),
  run(cpu, parameters, random) {
    const items = itemsIn(parameters);
    return visit(cpu, parameters, random, () => random.below(items));
  },
});
