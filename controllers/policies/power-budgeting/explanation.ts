import { linesOf } from "../../../hw/contract/geometry.js";
import type { Explanation, Setup, Step } from "../../definition/policy.js";
import { about } from "../../definition/reasons.js";
import type { Configuration, Forecast } from "./forecast.js";
import { shapesOf } from "./miss-ratios.js";
import type { BudgetingParameters } from "./parameters.js";

export type Cause = "skip" | "record" | "move" | "revert" | "throttle";

interface Context {
  readonly setting: Configuration;
  readonly cause?: Cause;
}

export function explainBudgeting(
  { signal, context: { setting, cause }, previous }: Step<Forecast, Context>,
  { machine, parameters }: Setup<BudgetingParameters>,
): Explanation {
  const { measured, baseline, budget, targets } = signal;
  const shapes = shapesOf(machine, parameters.predictor);
  const kibOf = (shape: number): number => (linesOf(shapes[shape]) * machine.line) / 1024;
  const place = `${about(kibOf(setting.shape))} KiB of LLC in ${shapes[setting.shape].ways} ways at ${setting.mhz} MHz`;
  const gain = 100 * (targets[setting.shape].throughput / measured.throughput - 1);
  const power = `${about(measured.watts)} W against a budget of ${about(budget)} W`;
  const reasons = {
    skip: "It ignores this epoch, since the LLC is still refilling or the run has just begun.",
    record: `It stays at ${place}, which draws ${power}. No setting within the budget promises ${about(100 * parameters.minGain)}% more speed.`,
    move: `It moves to ${place}, the fastest setting that it expects to fit ${about(budget)} W: ${about(Math.abs(gain))}% ${gain < 0 ? "slower" : "faster"} than now.`,
    revert: `It goes back to the baseline: ${about(kibOf(previous.context.setting.shape))} KiB of LLC was slower than it had expected of the whole.`,
    throttle: `It slows to ${setting.mhz} MHz, since it ${signal.isOverheated ? "is too hot and " : ""}draws ${power}.`,
  };
  return {
    reason: cause && reasons[cause],
    values: {
      "Budget (W)": budget,
      "Power (W)": measured.watts,
      "Speed over the baseline's": measured.throughput / baseline.throughput,
      "Each LLC shape's speed over the present, at the clock that fits": targets.map(
        ({ throughput }) => throughput / measured.throughput,
      ),
      "Each LLC shape's size (KiB)": targets.map(({ shape }) => kibOf(shape)),
    },
  };
}
