import { inspect } from "node:util";
import { missCurve } from "../../../controllers/signals/miss-curve.js";
import { commandText } from "../../../hw/commands/effects.js";
import { allocationIn } from "../../../hw/contract/allocation.js";
import { PRIVATE_LEVELS } from "../../../hw/contract/description.js";
import type { InForce } from "../../../hw/contract/knobs.js";
import type { Sample } from "../../../hw/contract/sample.js";
import { toDigits } from "../../base/settings/quantities.js";
import { ipcIn, ratio } from "../../inputs/logs/parsing/counters.js";
import type { Epoch } from "../../loop/loop.js";
import type {
  CoreCurve,
  MissCurves,
  Moment,
  MomentCore,
  MomentDecision,
} from "../../studies/page-data/data.js";
import type { Control, Turn } from "./turn.js";

const LONGEST_SIGNAL = 240;

export type ArrowsOf = (control: Control, to: string) => number[] | undefined;

export function momentOf(
  { number, start, interval, places, control }: Turn,
  arrowsOf: ArrowsOf,
): Moment {
  const { seconds, epoch, whole } = interval;
  const watts = epoch?.sample.energy.watts ?? ratio(whole.joules, seconds);
  const cores = places.map(({ counters }): MomentCore => {
    const { instructions = null, llcAccesses = null, llcMisses = null, llcWays = null } = counters;
    const ipc = ipcIn(counters);
    return [
      instructions,
      ipc === undefined ? null : toDigits(ipc, 5),
      llcAccesses,
      llcMisses,
      llcWays,
    ];
  });
  const logged = places.map(({ umon, counters }): CoreCurve | null =>
    umon ? [missCurve(umon), counters.llcWays ?? null, null] : null,
  );
  const curves =
    epoch && control
      ? curvesSeen(epoch.seen ?? epoch.sample, control.next)
      : [{ level: "LLC", cores: logged }];
  return {
    epoch: number,
    start: toDigits(start, 9),
    seconds,
    warmup: epoch?.warmup || undefined,
    mhz: whole.mhz,
    watts: watts && toDigits(watts, 4),
    cores,
    curves: curves.filter((level) => level.cores.some(Boolean)),
    decision: epoch && control ? decisionOf(epoch, control, arrowsOf) : interval.decision,
  };
}

function curvesSeen(sample: Sample, next: InForce): MissCurves[] {
  const llc = sample.cores.map(({ umon }, core): CoreCurve | null => {
    const [had, gets] = [sample, next].map((setting) => waysOnCurve(setting, core));
    return umon ? [missCurve(umon), had, gets] : null;
  });
  const above = PRIVATE_LEVELS.map((level) => ({
    level: level.toUpperCase(),
    cores: sample.cores.map((own, core): CoreCurve | null => {
      const [had, gets] = [own, next.cores[core]].map(({ active }) => active?.[level]);
      // Of the set counts that have shadow tags, the one that it goes on with.
      const counts = own["way-counters"]?.[level]?.find(({ sets }) => sets === gets?.sets);
      return counts && gets
        ? [missCurve(counts), had?.sets === gets.sets ? had.ways : null, gets.ways]
        : null;
    }),
  }));
  return [{ level: "LLC", cores: llc }, ...above];
}

/** A share in lines counts as so many ways of all sets. Other kinds have no place on the curve. */
function waysOnCurve({ cores, active }: InForce, core: number): number | null {
  const own = cores[core];
  if (own.lines !== undefined && active?.llc) return toDigits(own.lines / active.llc.sets, 4);
  const isShared = Object.keys(allocationIn(own)).length === 0;
  return own.ways ?? (isShared ? (active?.llc?.ways ?? null) : null);
}

function decisionOf(
  { state, commands, seen, sample }: Epoch,
  control: Control,
  arrowsOf: ArrowsOf,
): MomentDecision {
  const signals = control.signals?.filter((signal) => signal !== (seen ?? sample)) ?? [];
  const options = {
    depth: 3,
    breakLength: Number.POSITIVE_INFINITY,
    compact: true,
    maxArrayLength: 32,
  };
  const text = signals
    .map((signal) => inspect(signal, options))
    .join(" ")
    .replace(/\d+\.\d{5,}/g, (digits) => String(toDigits(Number(digits), 5)));
  return {
    from: control.from,
    to: state,
    arrows: arrowsOf(control, state),
    commands: commands.map(commandText),
    signal: text.length > LONGEST_SIGNAL ? `${text.slice(0, LONGEST_SIGNAL)}…` : text || undefined,
  };
}
