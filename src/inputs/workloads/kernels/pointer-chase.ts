import { MIB } from "../../../base/settings/quantities.js";
import { randomCycle } from "../program/shuffle.js";
import { defineWorkload, footprint } from "../program/workload.js";
import { itemsIn, shapeParameters, visit } from "../shapes/shape.js";

export const pointerChase = defineWorkload({
  id: "pointer-chase",
  summary: "Follows a shuffled circular list: a cliff at its size, with one miss at a time",
  parameters: shapeParameters
    .pick({ stride: true, gap: true })
    .extend({ size: footprint(1 * MIB, "The list", 8) }),
  tableBytesOf: (parameters) => 8 * itemsIn(parameters),
  run(cpu, parameters, random) {
    const next = randomCycle(itemsIn(parameters), random);
    let node = 0;
    return visit(cpu, { ...parameters, burst: 1, stores: 0, chains: 1 }, random, () => {
      node = next[node];
      return node;
    });
  },
});
