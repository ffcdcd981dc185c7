import { pipe } from "rxjs";
import { runningSums } from "../../allocators/hull.js";
import { definePolicy } from "../../definition/policy.js";
import { age } from "../../signals/age.js";
import { type Histograms, umonHits } from "../../signals/umon-hits.js";
import { commandingFrom } from "../../statecharts/commanding.js";
import { arraySettings, linesIn, shareUnits, vantageParameters } from "./units.js";

export const vantage = definePolicy({
  id: "vantage",
  summary: "UCP in 256ths of the LLC, held by demoting lines to an unmanaged region",
  credit:
    "Sanchez and Kozyrakis, Scalable and Efficient Fine-Grained Cache Partitioning with Vantage",
  notes: [
    "The source raises a setpoint that demotes too much, which runs away: ours lowers it, as the authors' simulator does.",
    "It gives no epoch and no hash functions: ours are UCP's, and seeded ones.",
    "Ours leaves the unmanaged share out of the units that it gives, so that a unit is as large as the curve says.",
  ],
  parameters: vantageParameters,
  hardware: ({ array }) => ({
    monitors: ["umon"],
    enforcement: "vantage",
    settings: arraySettings(array),
  }),
  signals: ({ parameters }) => pipe(umonHits(), age(parameters.decay)),
  statechart: ({ machine, parameters: { unmanaged } }) =>
    commandingFrom(Array(machine.cores).fill([0]), (hits: Histograms) => ({
      type: "line-targets",
      lines: shareUnits(hits.map(runningSums), unmanaged).map((units) => linesIn(units, machine)),
    })),
  promises: {
    keeps: ["legal", "deterministic", "noise"],
    breaks: {
      settles: "Sampled counts move units between cores whose curves are nearly equal.",
      recovers: "Lines of an old phase can outlast new ones for hundreds of epochs.",
      delay: "As without the delay.",
    },
    howOften: { settles: "sometimes", recovers: "rarely", delay: "sometimes" },
  },
});
