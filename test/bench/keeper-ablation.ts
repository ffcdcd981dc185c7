// keeper with one of its inputs blurred, for the ablation in docs/keeper.md.
import { map, pipe } from "rxjs";
import * as z from "zod";
import { keeper } from "../../controllers/policies/keeper/keeper.js";
import { sum } from "../../hw/contract/counts.js";

const withAges = (core, change) => ({
  ...core,
  "reuse-ages": { ...core["reuse-ages"], ...change(core["reuse-ages"]) },
});
const withRate = (core, accesses) => ({ ...core, llc: { ...core.llc, accesses } });

const VARIANTS = {
  "no-reuse": (core) =>
    withAges(core, ({ fresh, reused }) => {
      const mean = (key) => fresh[key].map((count, band) => (count + reused[key][band]) / 2);
      const both = {
        hits: mean("hits"),
        waits: mean("waits"),
        dropped: (fresh.dropped + reused.dropped) / 2,
      };
      return { fresh: both, reused: both };
    }),
  "no-age": (core) =>
    withAges(core, ({ fresh, reused }) => {
      const spread = (own) => ({
        ...own,
        hits: own.waits.map((count) => (count * sum(own.hits)) / Math.max(1, sum(own.waits))),
      });
      return { fresh: spread(fresh), reused: spread(reused) };
    }),
  "no-rate": (core) => withRate(core, core.cycles / 100),
  "no-stalls": (core) => ({ ...core, stalls: { branch: 0, llc: 0, memory: 1e15 } }),
};

export default {
  ...keeper,
  id: "keeper-ablation",
  parameters: keeper.parameters.extend({
    variant: z.enum(Object.keys(VARIANTS)).default("no-reuse"),
  }),
  signals: (setup) =>
    pipe(
      map((sample) => ({
        ...sample,
        cores: sample.cores.map((core) => VARIANTS[setup.parameters.variant](core)),
      })),
      keeper.signals(setup),
    ),
};
