import { sum } from "../../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../../hw/contract/description.js";
import type { Sample } from "../../../../hw/contract/sample.js";

/** What `pqos` gives of one core in one epoch, and the setting that the core was under. */
export interface Activity {
  readonly ipc: number;
  /** The lines that it brought into the LLC, in whole LLCs and for each 1,000 cycles. */
  readonly turnover: number;
  readonly fillRate: number;
  /** Its occupancy, in ways. */
  readonly held?: number;
  readonly ways?: number;
  readonly percent: number;
}

/** Undefined if the IPC or the traffic of some core is unknown. */
export function activitiesIn(
  sample: Sample,
  { core: nominal, llc, line }: MachineDescription,
): Activity[] | undefined {
  // A copy has only the counters that a real machine's log knows, so asking for one is no fault.
  const { seconds, mhz = nominal.mhz }: Partial<Sample> = { ...sample };
  const lines = llc.size / line;
  const all = sample.cores.flatMap((core): Activity[] => {
    const { ipc, cycles = seconds && seconds * mhz * 1e6 }: Partial<typeof core> = { ...core };
    const { misses }: Partial<typeof core.llc> = { ...core.llc };
    const { memory, occupancy, ways, bandwidth: percent = 100 } = core;
    if (ipc === undefined || cycles === undefined || (misses ?? memory) === undefined) return [];
    // Real counts of misses leave out most prefetches, and the traffic does not.
    const fills = Math.max(misses ?? 0, memory?.reads ?? 0);
    const fillRate = cycles > 0 ? (1000 * fills) / cycles : 0;
    const held = occupancy && (llc.ways * occupancy.lines) / lines;
    return [{ ipc, turnover: fills / lines, fillRate, held, ways, percent }];
  });
  return all.length === sample.cores.length ? all : undefined;
}

/** A mean, and its standard error. */
export interface Estimate {
  readonly mean: number;
  readonly error: number;
}

/** One core over some epochs. */
export interface Behaviour {
  /** Logarithms, so that a difference is a relative change. */
  readonly speed: Estimate;
  readonly mpki: Estimate;
  readonly fillRate: number;
  readonly held?: number;
}

/** Keeps the logarithm of an idle core finite, and that of a core with few misses steady. */
const [LEAST_IPC, LEAST_MPKI] = [1e-3, 0.5];

export function behavioursIn(epochs: readonly (readonly Activity[])[]): Behaviour[] {
  return epochs[epochs.length - 1].map(({ held }, core) => {
    const over = (value: (own: Activity) => number): Estimate =>
      estimateOf(epochs.map((cores) => value(cores[core])));
    return {
      speed: over(({ ipc }) => Math.log(ipc + LEAST_IPC)),
      mpki: over(({ ipc, fillRate }) => Math.log(fillRate / (ipc + LEAST_IPC) + LEAST_MPKI)),
      fillRate: Math.min(...epochs.map((cores) => cores[core].fillRate)),
      held,
    };
  });
}

function estimateOf(values: readonly number[]): Estimate {
  const { length } = values;
  const mean = sum(values) / length;
  const squares = sum(values.map((value) => (value - mean) ** 2));
  return { mean, error: Math.sqrt(squares / Math.max(1, length - 1) / length) };
}

export function difference(after: Estimate, before: Estimate): Estimate {
  return { mean: after.mean - before.mean, error: Math.hypot(after.error, before.error) };
}

export function total(parts: readonly Estimate[]): Estimate {
  return {
    mean: sum(parts.map(({ mean }) => mean)),
    error: Math.hypot(...parts.map(({ error }) => error)),
  };
}
