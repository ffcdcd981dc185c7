import type { Command } from "../../../../hw/contract/command.js";
import { nestedMasks } from "../clusters.js";
import { type Activity, type Behaviour, difference, type Estimate, total } from "./activity.js";

/** What one core may use: the lowest so many ways, and a share of its peak bandwidth. */
export interface Limit {
  readonly ways: number;
  readonly percent: number;
}

export interface Rules {
  readonly cores: number;
  readonly ways: number;
  readonly minWays: number;
  readonly classes: number;
  readonly streamRate: number;
  /** The bandwidth limit that is tried on a streaming core; 100 for none. */
  readonly throttle: number;
  readonly gain: number;
}

export interface Trial {
  /** Under which it is remembered once it has failed. */
  readonly name: string;
  /** The core whose mask it narrows, if that is all it does. */
  readonly narrowed?: number;
  readonly limits: readonly Limit[];
}

export function noLimit({ ways }: Rules): Limit {
  return { ways, percent: 100 };
}

export function fence({ minWays }: Rules): Limit {
  return { ways: minWays, percent: 100 };
}

export function commandsFor(next: readonly Limit[], before: readonly Limit[]): Command[] {
  const percent = next.map((limit) => limit.percent);
  const isThrottleNew = percent.some((own, core) => own !== before[core].percent);
  const throttling: Command[] = isThrottleNew ? [{ type: "bandwidth", percent }] : [];
  return [nestedMasks(next.map(({ ways }) => ways)), ...throttling];
}

export function isInForce(limits: readonly Limit[], cores: readonly Activity[]): boolean {
  return cores.every(
    ({ ways, percent }, core) => ways === limits[core].ways && percent === limits[core].percent,
  );
}

/** Those that fill the LLC fast, beside some core that fills it at most half as fast. */
export function streamingCores(cores: readonly Behaviour[], { streamRate }: Rules): number[] {
  const slowest = Math.min(...cores.map(({ fillRate }) => fillRate));
  return [...cores.keys()].filter(
    (core) => cores[core].fillRate >= Math.max(streamRate, 2 * slowest),
  );
}

/** The widths of masks that are tried, as shares of the LLC. Few widths need few classes. */
const WIDTHS = [1 / 2, 1 / 4, 1 / 8];

/**
 * What is worth trying, as far as the classes allow. A core that fills fast may be flushing the others'
 * lines, or be short of room for its own, and counters cannot tell which. So both remedies are tried.
 */
export function possibleTrials(
  limits: readonly Limit[],
  cores: readonly Behaviour[],
  rules: Rules,
): Trial[] {
  const streaming = streamingCores(cores, rules);
  const widths = WIDTHS.map((share) => Math.max(rules.minWays, Math.round(share * rules.ways)));
  const tighter = (core: number): Limit[] => {
    const { ways, percent } = limits[core];
    if (ways === rules.minWays) {
      const mayThrottle = streaming.includes(core) && percent > rules.throttle;
      return mayThrottle ? [{ ways, percent: rules.throttle }] : [];
    }
    // A mask changes little unless the core now holds well more than the mask allows.
    const held = Math.min(ways, cores[core].held ?? ways);
    return widths.filter((width) => width <= 0.6 * held).map((width) => ({ ways: width, percent }));
  };
  const favouring = (core: number): Limit[] =>
    limits.map((own, other) =>
      other === core ? own : { ...own, ways: Math.min(own.ways, widths[widths.length - 1]) },
    );
  const isNew = (next: readonly Limit[]): boolean =>
    JSON.stringify(next) !== JSON.stringify(limits);
  const fits = (next: readonly Limit[]): boolean => isNew(next) && classesOf(next) <= rules.classes;
  return [...cores.keys()]
    .filter((core) => cores.length > 1 && cores[core].fillRate >= rules.streamRate / 2)
    .sort((a, b) => cores[b].fillRate - cores[a].fillRate)
    .flatMap((core) => {
      const restraining = tighter(core)
        .map((limit) => limits.with(core, limit))
        .find(fits);
      const mayFavour = limits[core].ways === rules.ways && fits(favouring(core));
      const narrowed = limits[core].ways > rules.minWays ? core : undefined;
      return [
        ...(restraining ? [{ name: `restrain ${core}`, limits: restraining, narrowed }] : []),
        ...(mayFavour ? [{ name: `favour ${core}`, limits: favouring(core) }] : []),
      ];
    });
}

export function classesOf(limits: readonly Limit[]): number {
  return new Set(limits.map(({ ways, percent }) => `${ways} ${percent}`)).size;
}

function gainOf(before: readonly Behaviour[], after: readonly Behaviour[]): Estimate {
  return total(after.map(({ speed }, core) => difference(speed, before[core].speed)));
}

/** Whether the cores together got faster, by more than chance explains. */
export function hasHelped(
  before: readonly Behaviour[],
  after: readonly Behaviour[],
  { gain }: Rules,
): boolean {
  const { mean, error } = gainOf(before, after);
  return mean > gain + 2 * error;
}

/** The standard error of what a trial is judged by. */
export function uncertaintyOf({ narrowed }: Trial, cores: readonly Behaviour[]): number {
  return narrowed === undefined
    ? total(cores.map(({ speed }) => speed)).error
    : cores[narrowed].mpki.error;
}

/** Whether a core misses about as seldom as before, so that the ways it lost were of no use to it. */
export function isUnharmed(before: Behaviour, after: Behaviour, { gain }: Rules): boolean {
  const [more, faster] = [
    difference(after.mpki, before.mpki),
    difference(after.speed, before.speed),
  ];
  return more.mean < gain / 2 + more.error || faster.mean > -gain / 4;
}

/** The fenced cores that missed more and got slower, unless the others gained more than they lost. */
export function harmedCores(
  fenced: readonly number[],
  before: readonly Behaviour[],
  after: readonly Behaviour[],
  rules: Rules,
): number[] {
  if (hasHelped(before, after, rules)) return [];
  return fenced.filter(
    (core) =>
      after[core].speed.mean < before[core].speed.mean - rules.gain &&
      after[core].mpki.mean > before[core].mpki.mean + rules.gain,
  );
}

/** A change of phase moves a core's misses for each instruction, or its speed, by these logarithms. */
const PHASE = { mpki: 0.1, speed: 0.15 };

/** `tolerance` widens those, for programs that never keep still. */
export function changedCores(
  before: readonly Behaviour[],
  now: readonly Behaviour[],
  tolerance: number,
): number[] {
  return [...now.keys()].filter((core) =>
    (["mpki", "speed"] as const).some((kind) => {
      const { mean, error } = difference(now[core][kind], before[core][kind]);
      return Math.abs(mean) > tolerance * PHASE[kind] + 3 * error;
    }),
  );
}
