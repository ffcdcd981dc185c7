import { map, pipe } from "rxjs";
import {
  age,
  type Command,
  definePolicy,
  type EpochEvent,
  evenSplit,
  type Histograms,
  lookahead,
  umonHits,
} from "waykeeper";
import { assign, emit, setup } from "xstate";
import * as z from "zod";

type Signal = { hits: Histograms; best: number[] };
const types: { context?: { ways: number[] }; events?: EpochEvent<Signal>; emitted?: Command } = {};

function hitsWith(ways: number[], hits: Histograms): number {
  return hits.flatMap((counts, core) => counts.slice(0, ways[core])).reduce((a, b) => a + b);
}

export default definePolicy({
  id: "patient-ucp",
  summary: "UCP that moves only for a clear gain, and then waits an epoch for the refill",
  parameters: z.object({
    margin: z.number().min(0).default(0.05).describe("The gain to move for"),
  }),
  hardware: { monitors: ["umon"], enforcement: "quota-lru" },
  signals: () =>
    pipe(
      umonHits(),
      age(0.5),
      map((hits): Signal => ({ hits, best: lookahead(hits) })),
    ),
  statechart: ({ machine, parameters }) =>
    setup({
      types,
      guards: {
        gainsEnough: ({ context, event: { signal } }) =>
          hitsWith(signal.best, signal.hits) >
          hitsWith(context.ways, signal.hits) * (1 + parameters.margin),
      },
      actions: {
        takeBest: assign({ ways: ({ event }) => event.signal.best }),
        publish: emit(({ context }): Command => ({ type: "way-quotas", ways: context.ways })),
      },
    }).createMachine({
      context: { ways: evenSplit(machine.llc.ways, machine.cores) },
      entry: "publish",
      initial: "holding",
      states: {
        holding: {
          on: { epoch: { guard: "gainsEnough", target: "refilling", actions: "takeBest" } },
        },
        refilling: { entry: "publish", on: { epoch: "holding" } },
      },
    }),
});
