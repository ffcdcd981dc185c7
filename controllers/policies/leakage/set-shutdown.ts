import * as z from "zod";
import { setCount } from "../../../hw/contract/geometry.js";
import { GUNEY } from "../../definition/credits.js";
import { definePolicy } from "../../definition/policy.js";
import { AT_REST } from "../../definition/promises.js";
import { once } from "../../statecharts/once.js";

export const setShutdown = definePolicy({
  id: "set-shutdown",
  summary: "Powers a fixed part of the LLC's sets, which all cores share",
  credit: GUNEY,
  notes: [
    "The source has one core, and finds a quarter of the sets most efficient.",
    "An access costs what it does in the whole cache. Leakage goes with the sets, unless energy.llc.fixedLeakage is set.",
  ],
  parameters: z.object({
    sets: z.int().min(1).optional().describe("The sets that are on; by default a quarter"),
  }),
  hardware: { resizable: ["llc"], settings: { "energy.llc.fixedDynamic": 1 } },
  refuse({ machine: { llc, line }, parameters: { sets = 1 } }) {
    const all = setCount(llc, line);
    return sets > all ? `policy.sets is ${sets}, but the LLC has ${all}` : undefined;
  },
  statechart({ machine: { llc, line }, parameters }) {
    const { sets = Math.ceil(setCount(llc, line) / 4) } = parameters;
    return once([{ type: "resize", level: "llc", sets, ways: llc.ways }]);
  },
  promises: AT_REST,
});
