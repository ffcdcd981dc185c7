import { map, pipe } from "rxjs";
import * as z from "zod";
import { definePolicy } from "../../definition/policy.js";
import { having } from "../../signals/having.js";
import { required } from "../../signals/reading.js";
import { allocating } from "../../statecharts/allocating.js";
import { friendlinessOf, friendlinessParameters, sensitivityOf } from "./friendliness.js";
import { type Band, type McfqCore, nextBands } from "./insertion-points.js";
import { KASERIDIS, KASERIDIS_CLOCK, mlpOf, waysHeld } from "./profiles.js";

export const mcfq = definePolicy({
  id: "mcfq",
  summary: "Stacks mlp-ucp's shares as insertion points, with friendly cores on top",
  credit: KASERIDIS,
  notes: [
    "The source gives no formula for insertion points: ours stacks the sizes from the top, and scales a point by size over occupancy.",
    "It does not say whether a raised point lasts: ours does until the core's class, size or rank changes.",
    "A thrashing core is held to one way, and a hit never moves a line down.",
  ],
  parameters: friendlinessParameters.extend({
    scaling: z
      .number()
      .min(0)
      .max(1)
      .default(0.8)
      .describe("A core that holds less than this share of its size inserts higher"),
  }),
  hardware: { monitors: ["umon", "mcfq-profilers"], enforcement: "quasi-partition" },
  clock: KASERIDIS_CLOCK,
  signals: ({ parameters }) =>
    pipe(
      having("umon", "mcfq-profilers"),
      map(({ cores }) =>
        cores.map((core): McfqCore => {
          const [umon, mlp] = [required(core, "umon"), mlpOf(core)];
          return {
            friendliness: friendlinessOf(umon, parameters),
            sensitivity: sensitivityOf(umon.hits),
            waysHeld: waysHeld(core),
            utility: umon.hits.map((hits) => hits / mlp),
          };
        }),
      ),
    ),
  statechart: ({ machine: { cores, llc }, parameters }) =>
    allocating<McfqCore[], readonly Band[]>({
      initial: Array(cores).fill({ size: llc.ways, top: llc.ways, position: llc.ways }),
      allocate: (profiles, bands) => nextBands(profiles, bands, parameters.scaling, llc.ways),
      commands: (bands) => [
        { type: "insertion-points", positions: bands.map(({ position }) => position) },
      ],
    }),
  promises: {
    keeps: ["legal", "deterministic", "noise"],
    breaks: {
      settles: "A point moves whenever the sampled counts change a size or a rank.",
      recovers: "A new loop that just fits can go on missing for tens of epochs.",
      delay: "As without the delay.",
    },
    howOften: { settles: "sometimes", recovers: "rarely", delay: "sometimes" },
  },
});
