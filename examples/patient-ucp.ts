import { pipe } from "rxjs";
import type { Command, EpochEvent, Histograms } from "waykeeper";
import { age, definePolicy, evenSplit, lookahead, umonHits } from "waykeeper";
import { assign, emit, setup } from "xstate";
import * as z from "zod";

type Types = { context?: { ways: number[] }; events?: EpochEvent<Histograms>; emitted?: Command };
const types: Types = {};

const hitsWith = (ways: number[], hits: Histograms): number =>
  hits.flatMap((counts, core) => counts.slice(0, ways[core])).reduce((a, b) => a + b);

export default definePolicy({
  id: "patient-ucp",
  summary: "UCP that moves only for a clear gain, and then waits an epoch for the refill",
  parameters: z.object({ gain: z.number().min(1).default(1.05).describe("New over old hits") }),
  hardware: { monitors: ["umon"], enforcement: "quota-lru" },
  signals: () => pipe(umonHits(), age(0.5)),
  statechart: ({ machine, parameters }) =>
    setup({
      types,
      guards: {
        pays: ({ context, event: { signal: hits } }) =>
          hitsWith(lookahead(hits), hits) > parameters.gain * hitsWith(context.ways, hits),
      },
      actions: {
        allocate: assign({ ways: ({ event }) => lookahead(event.signal) }),
        publish: emit(({ context }): Command => ({ type: "way-quotas", ways: context.ways })),
      },
    }).createMachine({
      context: { ways: evenSplit(machine.llc.ways, machine.cores) },
      entry: "publish",
      initial: "holding",
      states: {
        holding: { on: { epoch: { guard: "pays", target: "refilling", actions: "allocate" } } },
        refilling: { entry: "publish", on: { epoch: "holding" } },
      },
    }),
});
