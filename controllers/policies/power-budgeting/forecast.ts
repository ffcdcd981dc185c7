import { filter, identity, type OperatorFunction, pipe, scan } from "rxjs";
import { sum } from "../../../hw/contract/counts.js";
import { joulesOf } from "../../../hw/contract/energy.js";
import { type Geometry, linesOf } from "../../../hw/contract/geometry.js";
import type { Sample } from "../../../hw/contract/sample.js";
import { wattsToReach } from "../../../hw/contract/thermal.js";
import type { Setup } from "../../definition/policy.js";
import { having } from "../../signals/having.js";
import { required } from "../../signals/reading.js";
import { cpiLine, unlessAlike } from "./cpi-model.js";
import { highestFitting, type Prediction, throughputAt, wattsAt } from "./dvfs-budget.js";
import { shapesOf, type Trained, trained } from "./miss-ratios.js";
import { type BudgetingParameters, stepsOf } from "./parameters.js";
import { clockForEachCore } from "./per-core.js";
import { powerPredictor } from "./power-predictor.js";

/** A shape, by its place in `shapesOf`, at a frequency. */
export interface Configuration {
  readonly shape: number;
  /** The highest, where the cores have their own. */
  readonly mhz: number;
  readonly cores?: readonly number[];
}

export interface Outcome extends Configuration {
  /** Instructions per second. */
  readonly throughput: number;
  readonly watts: number;
  /** LLC misses per instruction. */
  readonly missRate: number;
}

export interface Forecast {
  /** The lower of the budget for power and of what the temperature allows. */
  readonly budget: number;
  readonly powerBudget: number;
  /** Only under a limit on temperature. */
  readonly isOverheated?: boolean;
  readonly measured: Outcome & { readonly misses: number; readonly linesHeld: number };
  /** The full LLC at the nominal frequency. */
  readonly baseline: Outcome;
  /** Each shape at the highest frequency that fits the budget, or else at the lowest. */
  readonly targets: readonly Outcome[];
}

/** What one way of clocking the chip would lead to. */
export interface Clocks {
  readonly baseline: Outcome;
  readonly present: Outcome;
  fastest(shape: number, watts: number): Outcome;
}

export function forecasts(given: Setup<BudgetingParameters>): OperatorFunction<Sample, Forecast> {
  const { machine, parameters } = given;
  return pipe(
    having(parameters.predictor, "cpi-regression", "energy"),
    parameters.maxCelsius === undefined ? identity : having("temperature"),
    trained(machine, parameters.predictor, parameters.minSamples),
    filter(
      ({ sample }) => sample.seconds > 0 && sample.cores.some((core) => core.instructions > 0),
    ),
    scan<Trained, Forecast, undefined>((before, epoch, index) => {
      const { watts, warmupEpochs } = parameters;
      const isKept = watts === "first" && index > warmupEpochs;
      return forecast(
        given,
        epoch,
        typeof watts === "number" ? watts : isKept ? before?.powerBudget : undefined,
      );
    }, undefined),
  );
}

/** Without a budget, it is the baseline's power. */
function forecast(
  given: Setup<BudgetingParameters>,
  epoch: Trained,
  limit: number | undefined,
): Forecast {
  const { machine, parameters } = given;
  const { sample } = epoch;
  const shapes = shapesOf(machine, parameters.predictor);
  const { sets, ways } = sample.active?.llc ?? shapes[0];
  const present = Math.max(
    0,
    shapes.findIndex((shape) => shape.sets === sets && shape.ways === ways),
  );
  const predictions = predict(given, epoch, shapes, present);
  const outcome = (shape: number, mhz: number): Outcome => ({
    shape,
    mhz,
    throughput: throughputAt(machine, predictions[shape], mhz),
    watts: wattsAt(machine, parameters.budget, predictions[shape], mhz),
    missRate: predictions[shape].missRate,
  });
  const steps = stepsOf(machine, parameters);
  const clocks: Clocks = parameters.perCore
    ? clockForEachCore(given, sample, shapes, predictions, present)
    : {
        baseline: outcome(0, machine.core.mhz),
        present: outcome(present, sample.mhz ?? machine.core.mhz),
        fastest: (shape, watts) =>
          outcome(
            shape,
            highestFitting(steps, (mhz) => outcome(shape, mhz).watts, watts) ?? steps[0],
          ),
      };
  const { baseline } = clocks;
  const powerBudget = limit ?? baseline.watts;
  const heat = heatLimit(given, sample);
  const budget = Math.min(powerBudget, heat?.watts ?? Infinity);
  const targets = shapes.map((_, shape) => clocks.fastest(shape, budget));
  const { joules, parts } = required(sample, "energy");
  const covered = parameters.budget === "system" ? joules : joules - joulesOf(parts?.memory);
  const measured = {
    ...clocks.present,
    watts: covered / sample.seconds,
    misses: sum(sample.cores.map(({ llc }) => llc.misses)),
    linesHeld: sum(sample.cores.map(({ occupancy }) => occupancy?.lines ?? 0)),
  };
  const flag = heat && { isOverheated: heat.isExceeded };
  return { budget, powerBudget, ...flag, measured, baseline, targets };
}

/** The power that would take the chip to its limit in one time constant, so that it nears that ever more slowly. */
function heatLimit(
  { machine: { thermal }, parameters: { maxCelsius, budget } }: Setup<BudgetingParameters>,
  sample: Sample,
): { watts: number; isExceeded: boolean } | undefined {
  if (maxCelsius === undefined) return undefined;
  const { celsius } = required(sample, "temperature");
  const seconds = Math.max(sample.seconds, thermal.timeConstantMs / 1000);
  const inMemory = joulesOf(required(sample, "energy").parts?.memory) / sample.seconds;
  const onChip = wattsToReach(thermal, celsius, maxCelsius, seconds);
  return { watts: onChip + (budget === "system" ? inMemory : 0), isExceeded: celsius > maxCelsius };
}

/** The model gives the change from the misses that were measured, so that its bias cancels. */
function predict(
  { machine, parameters }: Setup<BudgetingParameters>,
  { sample, ratios }: Trained,
  shapes: readonly Geometry[],
  present: number,
): Prediction[] {
  const { core, cores, memory } = machine;
  const instructions = sum(sample.cores.map((each) => each.instructions));
  const accessRate = sum(sample.cores.map(({ llc }) => llc.accesses)) / instructions;
  const measured = sum(sample.cores.map(({ llc }) => llc.misses)) / instructions;
  const mhz = sample.mhz ?? core.mhz;
  const line = cpiLine(
    required(sample, "cpi-regression"),
    { cpi: (sample.seconds * mhz * 1e6) / instructions, missRate: measured, boost: mhz / core.mhz },
    (memory.latencyNs * core.mhz) / 1000 / (cores * parameters.mlp),
    1 / (cores * core.width),
  );
  const predictPower = powerPredictor(machine, sample);
  return shapes.map((llc, shape) => {
    // With no prediction yet, whatever is smaller or less associative may miss on every access.
    const isWorse = linesOf(llc) < linesOf(shapes[present]) || llc.ways < shapes[present].ways;
    const change = ratios ? ratios[shape] - ratios[present] : Number(isWorse);
    const predicted = Math.min(accessRate, Math.max(0, measured + change * accessRate));
    const missRate = unlessAlike(predicted, measured);
    const seconds = instructions / throughputAt(machine, { line, missRate }, core.mhz);
    const power = predictPower({ llc, misses: missRate * instructions, seconds });
    return { power, line, missRate };
  });
}
