import { allocationIn } from "../../hw/contract/allocation.js";
import { knobsIn } from "../../hw/contract/core-knobs.js";
import { ipcOf, sum } from "../../hw/contract/counts.js";
import type { Level } from "../../hw/contract/description.js";
import type {
  Allocation,
  CoreCounts,
  CoreKnobs,
  CoreSample,
  Energy,
  MemoryCounts,
} from "../../hw/contract/sample.js";
import type { Balance } from "./balance.js";
import type { Unrealised } from "./realisation.js";
import type { ServiceResult } from "./service.js";

/** The measured instructions of a core, or of one program of its sequence. */
export interface ProgramResult extends CoreCounts {
  readonly name: string;
  readonly ipc: number;
  /** What its cycles took. Where the frequency changes, this tells speed and IPC does not. */
  readonly seconds: number;
}

/** A core's measured instructions, and its setting in the last epoch. */
export interface CoreResult
  extends ProgramResult,
    Allocation,
    CoreKnobs,
    Pick<CoreSample, "active"> {
  /** Only where it runs a sequence: those of its programs that have run, in turn. */
  readonly programs?: readonly ProgramResult[];
  /** How often its trace started again, measured or not. */
  readonly restarts: number;
}

/** The outcome of a run. Warm-up is left out, and nothing depends on the wall clock. */
export interface Result {
  readonly format: "waykeeper-result";
  readonly version: 1;
  readonly policy: string;
  readonly epochs: number;
  /** Simulated time from when the first core was warm until the last was done. */
  readonly seconds: number;
  readonly cores: readonly CoreResult[];
  readonly memory: MemoryCounts;
  /** Of the measured instructions, so that every policy is charged for the same work. */
  readonly energy: Energy & {
    /** The energy-delay product: the joules times the seconds of the longest core's measurement. */
    readonly edp: number;
    /** What a meter would show: the cores also ran before and after their measurement. */
    readonly running: { readonly watts: number; readonly cacheWatts: number };
  };
  /** Means over time. The frequency is that of the mean core. The bytes are those powered at each level, in all cores' caches together. */
  readonly mhz: number;
  /** Under the monitor `temperature`: the highest at the end of a measured epoch. */
  readonly peakCelsius?: number;
  readonly activeBytes: Readonly<Partial<Record<Level, number>>>;
  /** Only where the LLC's lines sleep: the mean share of them that was awake. */
  readonly awake?: number;
  readonly control: {
    /** Epochs that ran under another setting than the one before. */
    readonly reconfigurations: number;
    readonly waysMoved: number;
    /** Only where shares are lines or sets: how many of those cores gained, or else lost. */
    readonly linesMoved?: number;
    readonly setsMoved?: number;
    /** Only where some core did not get the ways that it was given. */
    readonly unrealised?: readonly Unrealised[];
  };
  /** Only where there are barriers. */
  readonly balance?: Balance;
  /** Only where the policy promises cores a share of their speed. */
  readonly service?: readonly ServiceResult[];
  /** What a reader should know before trusting the figures. The wording may change. */
  readonly notes: readonly string[];
  /** Signs that an input is wrong, if there are any. The wording may change. */
  readonly warnings?: readonly string[];
}

/** One epoch or one whole run of a core, as logs and results show it. */
export function coreResult(
  name: string,
  counts: CoreCounts,
  seconds: number,
  sample: CoreSample,
  restarts: number,
): CoreResult {
  const { instructions, cycles, ...levels } = counts;
  const speed = { instructions, cycles, seconds, ipc: ipcOf(counts) };
  return {
    name,
    ...speed,
    ...allocationIn(sample),
    ...knobsIn(sample),
    active: sample.active,
    ...levels,
    restarts,
  };
}

/** A core's one program, or those of its sequence. */
export function programsRunBy(core: CoreResult): readonly ProgramResult[] {
  return core.programs ?? [core];
}

/** Instructions a second of these programs, one after another. */
export function overallSpeed(programs: readonly ProgramResult[]): number {
  const total = (key: "instructions" | "seconds"): number => sum(programs.map((each) => each[key]));
  return total("instructions") / total("seconds") || 0;
}

/** The time that a result's energy is charged for. Its `seconds` also hold other cores' warm-up. */
export function longestMeasurement({ cores }: Pick<Result, "cores">): number {
  return Math.max(...cores.map(({ seconds }) => seconds));
}

export function secondsOf({ cycles }: Pick<CoreCounts, "cycles">, mhz: number): number {
  return cycles / (mhz * 1e6);
}

/** Instructions per cycle of the nominal clock: the IPC, unless the frequency changed. */
export function speedOf(
  core: Pick<CoreResult, "instructions" | "seconds">,
  nominalMhz: number,
): number {
  return core.instructions / Math.max(1, Math.round(core.seconds * nominalMhz * 1e6));
}

export function memoryOf(cores: readonly CoreCounts[]): MemoryCounts {
  return {
    reads: sum(cores.map(({ memory }) => memory?.reads ?? 0)),
    writes: sum(cores.map(({ memory }) => memory?.writes ?? 0)),
  };
}
