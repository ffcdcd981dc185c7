import { missCurve } from "../../../controllers/signals/miss-curve.js";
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
import { namedCommand, withCoreNames } from "./core-names.js";
import type { Control, Turn } from "./turn.js";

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
      ? curvesSeen(epoch.seen ?? epoch.sample, control.next).map((raw) => asUsed(raw, control))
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
    decision:
      epoch && control
        ? decisionOf(
            epoch,
            control,
            arrowsOf,
            places.map(({ name }) => name),
          )
        : interval.decision,
  };
}

/** The curves that the policy went by, where it says that those were not the epoch's own. */
function asUsed(raw: MissCurves, { account }: Control): MissCurves {
  const used = account?.missCurves?.levels[raw.level.toLowerCase()];
  if (!used) return raw;
  const cores = raw.cores.map((own, core): CoreCurve | null =>
    used[core]?.length > 0 ? [used[core], own?.[1] ?? null, own?.[2] ?? null] : null,
  );
  return { ...raw, cores, label: account?.missCurves?.label };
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
  { state, commands }: Epoch,
  control: Control,
  arrowsOf: ArrowsOf,
  names: readonly string[],
): MomentDecision {
  const { reason, tables } = control.account ?? {};
  return {
    from: withCoreNames(control.from, names),
    to: withCoreNames(state, names),
    arrows: arrowsOf(control, state),
    commands: commands.map((command) => namedCommand(command, names)),
    reason: reason && withCoreNames(reason, names),
    tables,
  };
}
