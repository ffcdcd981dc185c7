import { map, type OperatorFunction, pipe } from "rxjs";
import type { Clock } from "../../../hw/contract/clock.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import type { Reading } from "../../../hw/contract/readings.js";
import type { Sample } from "../../../hw/contract/sample.js";
import type { Statechart } from "../../definition/policy.js";
import type { Promises } from "../../definition/promises.js";
import { having } from "../../signals/having.js";
import { required } from "../../signals/reading.js";
import { allocating } from "../../statecharts/allocating.js";

/** Per core: the misses that one more line in a set would save, and one less would add. */
export interface Margins {
  readonly gain: readonly number[];
  readonly loss: readonly number[];
}

interface Terms {
  readonly least: number;
  readonly most: number;
  /** The most trades. No core takes part in two. */
  readonly pairs: number;
}

/** The core that gains most takes a line from the other that loses least, if that is less. */
export function traded({ gain, loss }: Margins, quotas: readonly number[], terms: Terms): number[] {
  const next = [...quotas];
  let open = [...quotas.keys()];
  for (let pair = 0; pair < terms.pairs && open.length > 1; pair++) {
    const winner = open.reduce((a, b) => (gain[b] > gain[a] ? b : a));
    const donors = open.filter((core) => core !== winner && quotas[core] > terms.least);
    if (donors.length === 0 || quotas[winner] >= terms.most) break;
    const donor = donors.reduce((a, b) => (loss[b] < loss[a] ? b : a));
    if (gain[winner] <= loss[donor]) break;
    next[winner]++;
    next[donor]--;
    open = open.filter((core) => core !== winner && core !== donor);
  }
  return next;
}

/** The clock and the signals of Dybdahl's controllers. `gainOf` stands in for the shadow tags. */
export function byMargins(gainOf?: (counts: Reading<"shadow-tag-monitor">) => number): {
  clock: Clock;
  signals(setup: { machine: MachineDescription }): OperatorFunction<Sample, Margins>;
} {
  return {
    clock: { length: 2000, unit: "misses" },
    signals: ({ machine: { victimTags } }) =>
      pipe(
        having("shadow-tag-monitor"),
        map(({ cores }) => {
          const counts = cores.map((core) => required(core, "shadow-tag-monitor"));
          return {
            gain: counts.map((own) => gainOf?.(own) ?? own.gain * victimTags.oneIn),
            loss: counts.map(({ loss }) => loss),
          };
        }),
      ),
  };
}

/** One trade in each epoch. */
export function trading(
  initial: readonly number[],
  least: number,
  most: number,
): Statechart<Margins> {
  return allocating<Margins, readonly number[]>({
    initial,
    allocate: (margins, limits) => traded(margins, limits, { least, most, pairs: 1 }),
    commands: (ways) => [{ type: "way-limits", ways }],
  });
}

/** Of those that trade by the counted gain, whatever enforces their limits. */
export const TRADING_PROMISES: Promises = {
  keeps: ["legal", "deterministic", "noise"],
  breaks: {
    settles: "Counts that are drawn at random keep a limit going up and down.",
    recovers: "It looks one line deep, so a loop that lost its lines shows no gain.",
    delay: "As without the delay.",
  },
  howOften: { settles: "sometimes", recovers: "rarely", delay: "sometimes" },
};
