import { map, type OperatorFunction, pipe, scan } from "rxjs";
import { LINE_KINDS, type LineKind } from "../../../hw/contract/ages.js";
import { sum } from "../../../hw/contract/counts.js";
import type { Reading } from "../../../hw/contract/readings.js";
import type { Sample } from "../../../hw/contract/sample.js";
import { having } from "../../signals/having.js";
import { required } from "../../signals/reading.js";
import type { Size } from "./sizes.js";
import { STANDARD_ERRORS } from "./stalls.js";

/** What a core has done in its present phase: sums over epochs, in which the earlier ones count less. */
export interface Evidence extends Reading<"reuse-ages"> {
  readonly instructions: number;
  readonly cycles: number;
  /** Of the real LLC. */
  readonly llcAccesses: number;
  readonly llcMisses: number;
  /** The cycles in which the core waited for the LLC or memory. All its cycles, if those are not counted. */
  readonly stallCycles: number;
  /** Those of them in which it waited for memory. */
  readonly memoryStallCycles: number;
  /** The ticks since the phase began, in full. No greater age has been seen in it. */
  readonly watched: number;
  /** The epochs since the phase began. */
  readonly epochs: number;
  /** Whether the core has had no earlier phase, which could have left lines behind. */
  readonly isFirstPhase: boolean;
  /** The cycles since the last epoch in which the core read the LLC. */
  readonly silentCycles: number;
  /** How far an epoch usually is from those before it. A new phase does not clear this. */
  readonly usualDrift: number;
}

export interface Signal {
  /** Whether any core has just begun a phase. */
  readonly isNew: boolean;
  readonly cores: readonly Evidence[];
  /** The last epoch by itself. */
  readonly sample: Sample;
  /** The size of each cache to keep powered, where it is to save energy. */
  readonly sizes?: readonly Size[];
}

/** A core that seldom reads the LLC is remembered for longer, up to so many sampled reads. */
const ENOUGH_READS = 1000;

/** The usual drift is a running mean over about so many epochs. */
const DRIFT_EPOCHS = 10;

interface Memory {
  readonly decay: number;
  readonly threshold: number;
  readonly allowance: number;
  readonly revision: number;
}

/** A core begins a phase, and forgets the one before, with an epoch that is unusually unlike its past. */
export function evidence(
  { decay, threshold, allowance, revision }: Memory,
  driftOf: (past: Evidence, latest: Evidence) => number,
): OperatorFunction<Sample, Signal> {
  return pipe(
    having("reuse-ages"),
    map((sample) => ({
      isNew: true,
      cores: sample.cores.map((core) => {
        const { instructions, cycles, llc, stalls } = core;
        const real = {
          instructions,
          cycles,
          llcAccesses: llc.accesses,
          llcMisses: llc.misses,
          stallCycles: stalls ? stalls.llc + stalls.memory : cycles,
          memoryStallCycles: stalls ? stalls.memory : cycles,
        };
        const ages = required(core, "reuse-ages");
        const phase = { watched: ages.ticks, epochs: 1, isFirstPhase: true, usualDrift: 0 };
        return { ...ages, ...real, ...phase, silentCycles: llc.accesses > 0 ? 0 : cycles };
      }),
      sample,
    })),
    scan((past: Signal, { cores, sample }: Signal) => {
      const steps = cores.map((own, core) => {
        const before = past.cores[core];
        const drift = driftOf(before, own);
        // A real program never repeats an epoch, and forgetting at each change leaves too little to rank by.
        const isNew =
          drift > threshold + allowance * before.usualDrift ||
          (revision > 1 && hasFallenSilent(before, own));
        const usualDrift = before.usualDrift + (drift - before.usualDrift) / DRIFT_EPOCHS;
        const kept = isNew ? { ...own, isFirstPhase: false } : added(before, own, decay);
        return { isNew, own: { ...kept, usualDrift } };
      });
      return {
        isNew: steps.some(({ isNew }) => isNew),
        cores: steps.map(({ own }) => own),
        sample,
      };
    }),
  );
}

/** The sampled reads that hit at each age, and then those that missed. */
export function readsByAge({ fresh, reused, misses }: Reading<"reuse-ages">): number[] {
  return [...fresh.hits.map((count, band) => count + reused.hits[band]), misses];
}

/**
 * Whether the core has gone without a read for longer than chance explains, as when its program has left. Its clock
 * then stands still, so its lines would never age, and would keep their ranks.
 */
function hasFallenSilent(past: Evidence, latest: Evidence): boolean {
  const expected =
    (past.llcAccesses * (past.silentCycles + latest.cycles)) / Math.max(1, past.cycles);
  return latest.llcAccesses === 0 && expected > STANDARD_ERRORS * Math.sqrt(expected);
}

function added(past: Evidence, latest: Evidence, decay: number): Evidence {
  const kept = Math.max(decay, 1 - sum(readsByAge(latest)) / ENOUGH_READS);
  const aged = (key: Exclude<keyof Evidence, LineKind | "isFirstPhase">): number =>
    past[key] * kept + latest[key];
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
    stallCycles: aged("stallCycles"),
    memoryStallCycles: aged("memoryStallCycles"),
    usualDrift: past.usualDrift,
    watched: past.watched + latest.ticks,
    epochs: past.epochs + 1,
    isFirstPhase: past.isFirstPhase,
    silentCycles: latest.llcAccesses > 0 ? 0 : past.silentCycles + latest.cycles,
  };
}
