import { isGap } from "../../parsing/cross-checks.js";
import { elapsed } from "../time-of-day.js";

/** The places among these times at which a new run starts, after far more than the usual step. */
export function gapsIn(times: readonly number[]): number[] {
  const steps = times.map((time, i) => (i > 0 ? elapsed(times[i - 1], time) : 0));
  const moves = steps.filter(Boolean).sort((a, b) => a - b);
  const usual = moves[(moves.length - 1) >> 1];
  return [...steps.keys()].filter((i) => isGap(steps[i], usual));
}

/** A multiple of 100 ms, from whole seconds. It is measured between two changes of the second. */
export function periodOf(times: readonly number[]): number {
  const changes = [...times.keys()].filter((i) => i > 0 && times[i] !== times[i - 1]);
  const hasRepeats = changes.length < times.length - 1;
  const [first, last] = hasRepeats
    ? [changes[0], changes[changes.length - 1]]
    : [0, times.length - 1];
  const longestRun = Math.max(changes[0] ?? times.length, times.length - (changes.at(-1) ?? 0));
  const period =
    last > first ? elapsed(times[first], times[last]) / (last - first) : 1 / longestRun;
  return Math.max(1, Math.round(10 * period)) / 10;
}
