import { map, type OperatorFunction, pipe, scan } from "rxjs";
import { LINE_KINDS, type LineKind } from "../../../hw/contract/ages.js";
import { sum } from "../../../hw/contract/counts.js";
import type { Reading } from "../../../hw/contract/readings.js";
import type { Sample } from "../../../hw/contract/sample.js";
import { having } from "../../signals/having.js";
import { required } from "../../signals/reading.js";

/** What a core has done in its present phase: sums over epochs, in which the earlier ones count less. */
export interface Evidence extends Reading<"reuse-ages"> {
  readonly instructions: number;
  readonly cycles: number;
  /** Of the real LLC. */
  readonly llcAccesses: number;
  readonly llcMisses: number;
  /** The ticks since the phase began, in full. No greater age has been seen in it. */
  readonly watched: number;
}

export interface Signal {
  /** Whether any core has just begun a phase. */
  readonly isNew: boolean;
  readonly cores: readonly Evidence[];
  /** The last epoch by itself. */
  readonly sample: Sample;
  /** Those to keep powered, where it is to save energy. */
  readonly ways?: number;
}

/** A core that seldom reads the LLC is remembered for longer, up to so many sampled reads. */
const ENOUGH_READS = 1000;

/** A core begins a phase, and forgets the one before, with an epoch that is unlike its past. */
export function evidence(
  decay: number,
  isUnlike: (past: Evidence, latest: Evidence) => boolean,
): OperatorFunction<Sample, Signal> {
  return pipe(
    having("reuse-ages"),
    map((sample) => ({
      isNew: true,
      cores: sample.cores.map((core) => {
        const { instructions, cycles, llc } = core;
        const real = { instructions, cycles, llcAccesses: llc.accesses, llcMisses: llc.misses };
        const ages = required(core, "reuse-ages");
        return { ...ages, ...real, watched: ages.ticks };
      }),
      sample,
    })),
    scan((past: Signal, { cores, sample }: Signal) => {
      const isNew = cores.map((own, core) => isUnlike(past.cores[core], own));
      return {
        isNew: isNew.includes(true),
        cores: cores.map((own, core) => (isNew[core] ? own : added(past.cores[core], own, decay))),
        sample,
      };
    }),
  );
}

/** The sampled reads that hit at each age, and then those that missed. */
export function readsByAge({ fresh, reused, misses }: Reading<"reuse-ages">): number[] {
  return [...fresh.hits.map((count, band) => count + reused.hits[band]), misses];
}

function added(past: Evidence, latest: Evidence, decay: number): Evidence {
  const kept = Math.max(decay, 1 - sum(readsByAge(latest)) / ENOUGH_READS);
  const aged = (key: Exclude<keyof Evidence, LineKind>): number => past[key] * kept + latest[key];
  const [fresh, reused] = LINE_KINDS.map((kind) => ({
    hits: latest[kind].hits.map((count, band) => past[kind].hits[band] * kept + count),
    waits: latest[kind].waits.map((count, band) => past[kind].waits[band] * kept + count),
    dropped: past[kind].dropped * kept + latest[kind].dropped,
  }));
  return {
    fresh,
    reused,
    misses: aged("misses"),
    ticks: aged("ticks"),
    instructions: aged("instructions"),
    cycles: aged("cycles"),
    llcAccesses: aged("llcAccesses"),
    llcMisses: aged("llcMisses"),
    watched: past.watched + latest.ticks,
  };
}
