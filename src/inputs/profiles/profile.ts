import {
  accessesOf,
  type MissCount,
  missCountOf,
  type ReuseHistogram,
  type StackCounts,
} from "../../../controllers/predictors/histogram.js";
import { sum } from "../../../hw/contract/counts.js";

export const PROFILE_FORMAT = "waykeeper-profile";
export const PROFILE_VERSION = 1;

export const DATA_LEVELS = ["l1d", "l2", "llc"] as const;
export type DataLevel = (typeof DATA_LEVELS)[number];

export interface Histograms {
  /** In one stack. For threads, that is their CRD. */
  readonly reuse: ReuseHistogram;
  /** Of threads: the PRD, in each one's own stack, where the others' writes leave holes. */
  readonly private?: ReuseHistogram;
  /** Of threads: the least depth in any of their stacks, from which a line could be forwarded. */
  readonly forwarded?: ReuseHistogram;
  /** The part of the first two that is to lines which threads share. */
  readonly shared?: { readonly reuse: ReuseHistogram; readonly private: ReuseHistogram };
}

/** One core's program, or the threads of one address space. Distances are in lines. */
export interface ProgramProfile extends Histograms {
  readonly name: string;
  readonly threads: number;
  /** Of all its threads. */
  readonly instructions: number;
  /** Whether its trace is cache-filtered, so that its references are the LLC's. */
  readonly filtered: boolean;
  /** Only at a level: the cycles that it took alone, and its stack positions within the level's sets. */
  readonly cycles?: number;
  readonly stack?: StackCounts & { readonly sets: number };
  /** Only where a sampled profile was held against the exact one. */
  readonly error?: SamplingError;
}

export interface SamplingError {
  readonly profileAccuracy: number | null;
  readonly performanceAccuracy: number | null;
  /** In the miss ratio, over capacities up to the footprint. */
  readonly meanError: number;
  readonly worstError: number;
}

export interface Profile {
  readonly format: typeof PROFILE_FORMAT;
  readonly version: typeof PROFILE_VERSION;
  /** In bytes. */
  readonly line: number;
  /** Absent for the cores' own data references. */
  readonly level?: DataLevel;
  /** As `--sample` names it. Absent for an exact profile. */
  readonly sample?: string;
  readonly programs: readonly ProgramProfile[];
}

/** Misses by the lines of all caches together, so that the three compare. */
export interface TotalCurves {
  readonly shared: MissCount;
  readonly private: MissCount;
  readonly forwarded: MissCount;
}

export function totalCurvesOf(program: Histograms & { readonly threads: number }): TotalCurves {
  const split = (histogram = program.reuse): MissCount => {
    const each = missCountOf(histogram);
    return (lines) => each(Math.floor(lines / program.threads));
  };
  return {
    shared: missCountOf(program.reuse),
    private: split(program.private),
    forwarded: split(program.forwarded),
  };
}

export interface CurvePoint {
  readonly bytes: number;
  readonly misses: number;
  /** Of threads: with the bytes divided into a cache for each, and of those the ones that no other has. */
  readonly privateMisses?: number;
  readonly unforwardedMisses?: number;
}

export function curveOf(
  program: ProgramProfile,
  line: number,
  sizes: readonly number[],
): CurvePoint[] {
  const curves = totalCurvesOf(program);
  return sizes.map((bytes) => {
    const lines = Math.floor(bytes / line);
    return {
      bytes,
      misses: curves.shared(lines),
      ...(program.threads > 1 && {
        privateMisses: curves.private(lines),
        unforwardedMisses: curves.forwarded(lines),
      }),
    };
  });
}

/** The least capacity beyond which no program gains, in bytes. */
export function reachOf({ programs, line }: Profile): number {
  const reaches = programs.flatMap(({ reuse, threads, private: own }) => [
    1 + (reuse.distances.at(-1) ?? 0),
    threads * (1 + (own?.distances.at(-1) ?? 0)),
  ]);
  return line * Math.max(...reaches);
}

const SMALLEST_SHOWN = 1024;

/** Powers of two, up to the first at which only cold misses are left. */
export function usualSizes(profile: Profile): number[] {
  const sizes = [Math.max(SMALLEST_SHOWN, profile.line)];
  for (let size = sizes[0]; size < reachOf(profile); size *= 2) sizes.push(2 * size);
  return sizes;
}

/** As it is printed and saved. The `curve` adds up the programs, each in a cache of its own. */
export function withCurves(profile: Profile, sizes: readonly number[]): object {
  const { programs, ...head } = profile;
  const curves = programs.map((program) => curveOf(program, profile.line, sizes));
  const references = programs.map(({ reuse }) => Math.round(accessesOf(reuse)));
  return {
    ...head,
    references: sum(references),
    curve: sizes.map((bytes, i) => ({
      bytes,
      misses: sum(curves.map((curve) => curve[i].misses)),
    })),
    programs: programs.map((program, i) => ({
      ...program,
      references: references[i],
      curve: curves[i],
    })),
  };
}
