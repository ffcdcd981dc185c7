import { map, pipe } from "rxjs";
import { assign, emit, setup } from "xstate";
import * as z from "zod";
import type { CommandOf } from "../../../hw/contract/command.js";
import { sum } from "../../../hw/contract/counts.js";
import { setCount } from "../../../hw/contract/geometry.js";
import { evenSplit } from "../../allocators/even-split.js";
import { transferred } from "../../allocators/transfer.js";
import {
  definePolicy,
  type EpochEvent,
  type Setup,
  type Statechart,
} from "../../definition/policy.js";
import { AT_REST } from "../../definition/promises.js";
import { having } from "../../signals/having.js";
import { recent } from "../../signals/recent.js";
import { once } from "../../statecharts/once.js";

const TOKATLI = "Tokatlı, Set-Based Dynamic Cache Partitioning on Chip Multiprocessors";

const layout = z.object({
  shared: z
    .int()
    .min(0)
    .optional()
    .describe("The sets of the shared range at the start; by default half"),
});

const parameters = layout.extend({
  step: z.int().min(1).default(8).describe("The sets that move at once"),
  history: z
    .int()
    .min(1)
    .max(1000)
    .default(5)
    .describe("The differences whose mean is the threshold"),
  threshold: z
    .int()
    .min(0)
    .max(100)
    .optional()
    .describe("A fixed threshold, in points of miss rate"),
  strict: z.boolean().default(false).describe("Whether a difference must exceed the threshold"),
});

type Parameters = z.output<typeof parameters>;

interface Ranges {
  readonly sets: readonly number[];
  readonly shared: number;
}

/** The cores with the highest and the lowest miss rate, and whether they are far enough apart. */
interface Imbalance {
  readonly needy: number;
  readonly content: number;
  readonly isLarge: boolean;
}

function firstRanges({ machine, parameters: given }: Setup<z.output<typeof layout>>): Ranges {
  const all = setCount(machine.llc, machine.line);
  const { shared = Math.floor(all / 2) } = given;
  return { sets: evenSplit(all - shared, machine.cores), shared };
}

function refuse(given: Setup<z.output<typeof layout>>): string | undefined {
  const { sets, shared } = firstRanges(given);
  if (sets.every((own) => own > 0)) return undefined;
  return `a shared range of ${shared} sets leaves some core none of its own. Lower policy.shared`;
}

/** `earlier` has the differences before this one. Whole numbers keep a tie exact. */
function imbalanceOf(
  rates: readonly number[],
  earlier: readonly number[],
  given: Parameters,
): Imbalance {
  const [most, least] = [Math.max(...rates), Math.min(...rates)];
  const bar = given.threshold === undefined ? earlier : [given.threshold];
  const excess = bar.length * (most - least) - sum(bar);
  const isLarge = most > least && bar.length > 0 && (given.strict ? excess > 0 : excess >= 0);
  return { needy: rates.indexOf(most), content: rates.indexOf(least), isLarge };
}

function moving(first: Ranges, step: number): Statechart<Imbalance> {
  const types: {
    context?: Ranges;
    events?: EpochEvent<Imbalance>;
    emitted?: CommandOf<"set-ranges">;
  } = {};
  return setup({
    types,
    guards: {
      isUnequal: ({ event }) => event.signal.isLarge,
      isUnequalAndCanSpare: ({ context, event: { signal } }) =>
        signal.isLarge && context.sets[signal.content] >= 2 * step,
      sharedRangeIsGone: ({ context }) => context.shared === 0,
    },
    actions: {
      takeFromSharedRange: assign(({ context: { sets, shared }, event: { signal } }) => {
        const taken = Math.min(step, shared);
        return {
          sets: sets.with(signal.needy, sets[signal.needy] + taken),
          shared: shared - taken,
        };
      }),
      takeFromOtherCore: assign(({ context, event: { signal } }) => ({
        sets: transferred(context.sets, signal.content, signal.needy, step),
      })),
      publish: emit(({ context }): CommandOf<"set-ranges"> => ({ type: "set-ranges", ...context })),
    },
  }).createMachine({
    context: first,
    entry: "publish",
    initial: "drawing",
    states: {
      drawing: {
        always: { guard: "sharedRangeIsGone", target: "trading" },
        on: { epoch: { guard: "isUnequal", actions: ["takeFromSharedRange", "publish"] } },
      },
      trading: {
        on: { epoch: { guard: "isUnequalAndCanSpare", actions: ["takeFromOtherCore", "publish"] } },
      },
    },
  });
}

export const sbpFixed = definePolicy({
  id: "sbp-fixed",
  summary: "A fixed range of sets for each core, and a shared range that holds a second copy",
  credit: TOKATLI,
  notes: [
    "The source does not keep the two copies alike: in ours, a write to a core's own drops the shared one.",
    "It has two cores. Ours gives any number an even split of what is not shared.",
  ],
  parameters: layout,
  hardware: { enforcement: "sbp-hybrid" },
  refuse,
  statechart: (given) => once([{ type: "set-ranges", ...firstRanges(given) }]),
  promises: AT_REST,
});

export const sbpController = definePolicy({
  id: "sbp-controller",
  summary: "Moves sets to the core with the higher miss rate when the gap is above its recent mean",
  credit: TOKATLI,
  notes: [
    "The source has two cores. With more, ours compares the highest miss rate with the lowest.",
    "Rates are whole percents. It holds until it has a difference to compare with, and leaves a core one step of sets.",
    "A steady difference equals its own mean, so it moves and flushes in every epoch, unless policy.strict is set.",
  ],
  parameters,
  hardware: { monitors: ["misses"], enforcement: "sbp-hybrid" },
  clock: { length: 1_000_000, unit: "cycles" },
  refuse,
  signals: ({ parameters: given }) =>
    pipe(
      having("llc"),
      map(({ cores }) =>
        cores.map(({ llc }) => Math.round((100 * llc.misses) / (llc.accesses || 1))),
      ),
      recent(given.history + 1),
      map((last) => {
        const differences = last.map((rates) => Math.max(...rates) - Math.min(...rates));
        return imbalanceOf(last[last.length - 1], differences.slice(0, -1), given);
      }),
    ),
  statechart: (given) => moving(firstRanges(given), given.parameters.step),
  promises: {
    keeps: ["legal", "deterministic"],
    breaks: {
      settles: "A flush raises the miss rates, and the sets go back and forth.",
      recovers: "Sets never return to the shared range, or from a core that misses more.",
      noise: "Noise makes a difference where there was none.",
      delay: "As without the delay.",
    },
    howOften: { settles: "sometimes", recovers: "rarely", noise: "sometimes", delay: "sometimes" },
  },
});
