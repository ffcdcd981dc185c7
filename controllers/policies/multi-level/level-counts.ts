import { filter, map, type OperatorFunction, pipe, scan } from "rxjs";
import type { MachineDescription } from "../../../hw/contract/description.js";
import { shadowedSets } from "../../../hw/contract/geometry.js";
import type { CoreSample, Sample } from "../../../hw/contract/sample.js";
import { missCurve } from "../../signals/miss-curve.js";
import { required } from "../../signals/reading.js";
import type { DataLevel, Ladder } from "./ladders.js";

/** What one core did at one level, over some epochs. */
export interface LevelCounts {
  readonly seconds: number;
  /** What AMAT is a mean over: first-level accesses, or instructions where a trace hides those. */
  readonly references: number;
  readonly accesses: number;
  /** At each size of the level's ladder, scaled up from the sampled sets. */
  readonly misses: readonly number[];
}

/** One entry for each ladder. A cache-filtered trace has none at the private levels. */
export type CoreLevels = readonly (LevelCounts | undefined)[];

export interface Counters {
  /** The epochs so far, this one included. */
  readonly epochs: number;
  readonly cores: readonly CoreLevels[];
  /** Whether this epoch was of the run's warm-up. */
  readonly warmup?: boolean;
}

/**
 * Each level's counts over its last whole period, in epochs, or over the epochs so far until it has
 * had one. An epoch whose readings were lost does not count.
 */
export function levelCounts(
  machine: MachineDescription,
  ladders: readonly Ladder[],
  periodOf: (level: DataLevel) => number = () => 1,
): OperatorFunction<Sample, Counters> {
  const start: Counters & { open: readonly CoreLevels[] } = { epochs: 0, cores: [], open: [] };
  const periods = ladders.map(({ level }) => periodOf(level));
  const hasReadings = (core: CoreSample): boolean =>
    ladders.every(
      ({ level, sizes }) =>
        sizes.length === 1 || !core[level] || core[level === "llc" ? "umon" : "way-counters"],
    );
  return pipe(
    filter(({ cores }: Sample) => cores.every(hasReadings)),
    scan((before, sample: Sample) => {
      // A copy has only what the source knows, so asking it for `warmup` is no fault.
      const { cores, seconds, warmup }: Sample = { ...sample };
      const epochs = before.epochs + 1;
      const open = cores.map((core, i) =>
        countsOf(machine, ladders, core, seconds).map((fresh, step) =>
          before.epochs % periods[step] === 0 ? fresh : add(before.open[i][step], fresh),
        ),
      );
      const isRead = periods.map((period) => epochs % period === 0 || epochs < period);
      const latched = open.map((levels, i) =>
        levels.map((counts, step) => (isRead[step] ? counts : before.cores[i][step])),
      );
      return { epochs, cores: latched, open, warmup };
    }, start),
    map(({ epochs, cores, warmup }) => ({ epochs, cores, ...(warmup && { warmup }) })),
  );
}

/** A level with one size takes its real misses, and needs no shadow tags. */
export function countsOf(
  machine: MachineDescription,
  ladders: readonly Ladder[],
  core: CoreSample,
  seconds: number,
): CoreLevels {
  const references = core[ladders[0].level]?.accesses ?? core.instructions;
  return ladders.map(({ level, sizes }) => {
    const real = core[level];
    if (!real) return undefined;
    const misses = sizes.length === 1 ? [real.misses] : predicted(machine, { level, sizes }, core);
    return { seconds, references, accesses: real.accesses, misses };
  });
}

function predicted(
  machine: MachineDescription,
  { level, sizes }: Ladder,
  core: CoreSample,
): number[] {
  const { sets: llcSets } = sizes[0];
  const shadows =
    level === "llc"
      ? [
          {
            sets: llcSets,
            sampledSets: shadowedSets(level, llcSets, machine),
            ...required(core, "umon"),
          },
        ]
      : required(required(core, "way-counters"), level);
  const curves = new Map(
    shadows.map((shadow) => {
      // In logs that do not say, each set count was sampled by itself.
      const { sets, sampledSets = Math.max(1, Math.floor(sets / machine.umon.privateOneIn)) } = {
        ...shadow,
      };
      return [sets, missCurve(shadow).map((misses) => (misses * sets) / sampledSets)];
    }),
  );
  return sizes.map(({ sets, ways }) => {
    const curve = curves.get(sets);
    if (!curve) throw new Error(`the sample has no way counters for ${sets} sets of ${level}`);
    return curve[ways - 1];
  });
}

function add(a: LevelCounts | undefined, b: LevelCounts | undefined): LevelCounts | undefined {
  if (!a || !b) return b;
  return {
    seconds: a.seconds + b.seconds,
    references: a.references + b.references,
    accesses: a.accesses + b.accesses,
    misses: a.misses.map((misses, rung) => misses + b.misses[rung]),
  };
}
