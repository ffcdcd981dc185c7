import * as z from "zod";
import {
  type Design,
  designer,
  hierarchyScan,
  risingSizes,
} from "../../../../controllers/predictors/hierarchy-scan.js";
import { accessesOf } from "../../../../controllers/predictors/histogram.js";
import { sum } from "../../../../hw/contract/counts.js";
import { InputError } from "../../../base/errors.js";
import { errorFigures, relativeError } from "../definition/errors.js";
import { defineModel } from "../definition/model.js";
import { profiled } from "../definition/profiled.js";
import { dataCachesOf, missesAt, simulatedWith } from "./levels.js";

/** The paper's ranges, as exponents of bytes: 14 sizes from each of these. */
const SMALLEST = { l1d: 10, l2: 11, llc: 12 };
const CHOICES = 14;

/** So that the machine's own design is within bounds that were taken from it. */
const SLACK = 1 + 1e-12;

export const hierarchyScanModel = defineModel({
  id: "hierarchy-scan",
  summary:
    "The best power-of-two sizes for the data caches, by Wu, Chen, Ho, Lee and Tsay's exhaustive scan",
  parameters: z.object({
    least: z
      .enum(["cost", "power", "cpi"])
      .default("cost")
      .describe("What to minimise. The cost is the bytes of all caches"),
    cpi: z
      .number()
      .gt(0)
      .optional()
      .describe("The most CPI; by default the machine's own, unless that is minimised"),
    cost: z
      .number()
      .min(1)
      .meta({ unit: "bytes" })
      .optional()
      .describe("The most cost; by default the machine's own, where CPI is minimised"),
  }),
  example: "--workload btree --instructions 3M --verify",
  async predict(question, { least, ...bounds }) {
    const given = await profiled(question);
    const { machine, programs } = given;
    const { line, core, energy, llc } = machine;
    const caches = dataCachesOf(given);
    if (llc.inclusion === "exclusive" && caches[0].copies > 1) {
      throw new InputError(
        "hierarchy-scan adds up the capacities of an exclusive LLC for one core only",
      );
    }
    const levels = caches.map(({ id, reuse, penalty }) => ({
      reuse,
      penalty,
      sizes: Array.from({ length: CHOICES }, (_, i) => 2 ** (SMALLEST[id] + i) / line).filter(
        Number.isInteger,
      ),
      exclusive: id === "llc" && llc.inclusion === "exclusive",
    }));
    const instructions = sum(programs.map((program) => program.instructions));
    const cores = sum(programs.map(({ threads }) => threads));
    const cpi = ({ stall }: Design): number => 1 / core.width + stall / instructions;
    const cost = ({ sizes }: Design): number =>
      line * sum(sizes.map((size, i) => size * caches[i].copies));
    // Leakage goes with the size, and access energy with its root, as in the energy table.
    const power = (design: Design): number => {
      const seconds = (cpi(design) * instructions) / cores / (core.mhz * 1e6);
      const watts = caches.map(({ id, cache, copies, reuse }, i) => {
        const ratio = (design.sizes[i] * line) / cache.size;
        const joules =
          (design.misses[i - 1] ?? accessesOf(reuse)) *
          energy[id].accessNj *
          1e-9 *
          Math.sqrt(ratio);
        return copies * energy[id].leakageMw * 1e-3 * ratio + joules / seconds;
      });
      return sum(watts);
    };

    const own = designer(levels)(caches.map(({ cache }) => cache.size / line));
    const mostCpi = bounds.cpi ?? (least === "cpi" ? null : cpi(own));
    const mostCost = bounds.cost ?? (least === "cpi" ? cost(own) : null);
    const fits = (design: Design): boolean =>
      cpi(design) <= SLACK * (mostCpi ?? cpi(design)) && cost(design) <= (mostCost ?? cost(design));
    const feasible = hierarchyScan(levels, { cost, power, cpi }[least], fits);
    const counts = {
      designs: risingSizes(levels).length,
      feasible: feasible.length,
      mostCpi,
      mostCostBytes: mostCost,
    };
    const [best] = feasible;
    if (!best) {
      const leastCpi = cpi(hierarchyScan(levels, cpi)[0]);
      return {
        rows: [],
        summary: { outcome: "no design is within the bounds", ...counts, leastCpi },
      };
    }
    const sizes = Object.fromEntries(caches.map(({ id }, i) => [id, best.sizes[i] * line]));
    const real = question.verify && (await simulatedWith(question, given, sizes));
    const errors = caches.map(({ id }, i) =>
      real ? relativeError(best.misses[i], missesAt(real, id)) : null,
    );
    return {
      rows: caches.map(({ id, cache }, i) => ({
        name: id,
        machineBytes: cache.size,
        bytes: sizes[id],
        predictedMisses: Math.round(best.misses[i]),
        ...(real && { misses: missesAt(real, id), error: errors[i] }),
      })),
      summary: {
        ...counts,
        cpi: cpi(best),
        costBytes: cost(best),
        watts: power(best),
        ...(real && errorFigures(errors)),
      },
    };
  },
});
