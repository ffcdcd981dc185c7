import { defineWorkload } from "../program/workload.js";
import { inOrder, itemsIn, shapeParameters, visit } from "./shape.js";

/** It wraps only here, far past any cache, so that it stays out of the next phase's addresses. */
const ADDRESS_SPACE = 2 ** 46;

export const stream = defineWorkload({
  id: "stream",
  summary: "Walks on through memory and never comes back: streaming",
  parameters: shapeParameters,
  run(cpu, parameters, random) {
    const items = itemsIn({ size: ADDRESS_SPACE, stride: parameters.stride });
    return visit(cpu, parameters, random, inOrder(items));
  },
});
