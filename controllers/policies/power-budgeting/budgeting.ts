import { assign, enqueueActions, setup } from "xstate";
import type { Command } from "../../../hw/contract/command.js";
import { linesOf } from "../../../hw/contract/geometry.js";
import type { EpochEvent, Setup, Statechart } from "../../definition/policy.js";
import { clockCommands } from "./clock-commands.js";
import { unlessAlike } from "./cpi-model.js";
import type { Cause } from "./explanation.js";
import type { Configuration, Forecast, Outcome } from "./forecast.js";
import { shapesOf } from "./miss-ratios.js";
import { type BudgetingParameters, stepsOf } from "./parameters.js";

interface Context {
  readonly setting: Configuration;
  readonly published: Configuration;
  /** The baseline's throughput, as the interval before this one foretold it. */
  readonly expected: number;
  /** Epochs that are still to be ignored. */
  readonly warmup: number;
  /** Misses that a new shape may take to win its lines back, and the miss rate that ends that. */
  readonly refill: number;
  readonly warmMissRate: number;
  readonly wasOverBudget: boolean;
  /** What the last step did, for its explanation. */
  readonly cause?: Cause;
  /** Per shape: intervals until it may be tried again, and how long its last bar was. */
  readonly barred: readonly number[];
  readonly lastBar: readonly number[];
}

interface Step {
  readonly context: Context;
  readonly event: EpochEvent<Forecast>;
}

/** Rounding must not make an overshoot of power that equals its budget. */
const ROUNDING = 1 + 1e-9;

export function budgeting({
  machine,
  parameters,
}: Setup<BudgetingParameters>): Statechart<Forecast> {
  const { minGain, tolerance, holdOff, strict, warmupEpochs } = parameters;
  const shapes = shapesOf(machine, parameters.predictor);
  const steps = stepsOf(machine, parameters);
  const home: Configuration = {
    shape: 0,
    mhz: machine.core.mhz,
    ...(parameters.perCore && { cores: Array(machine.cores).fill(machine.core.mhz) }),
  };
  const stepBelow = (mhz: number): number => steps[Math.max(0, steps.indexOf(mhz) - 1)];
  const fits = ({ watts }: Outcome, { budget }: Forecast): boolean => watts <= budget * ROUNDING;

  /** The fastest target that fits, then the thriftiest, then the nearest. If none fits, the thriftiest. */
  const best = ({ context: { barred, setting }, event: { signal } }: Step): Outcome => {
    const speed = (target: Outcome): number => (fits(target, signal) ? target.throughput : 0);
    const change = ({ shape }: Outcome): number =>
      Math.abs(linesOf(shapes[shape]) - linesOf(shapes[setting.shape])) +
      Math.abs(shapes[shape].ways - shapes[setting.shape].ways);
    return signal.targets
      .filter(({ shape }) => barred[shape] === 0)
      .reduce((a, b) =>
        (speed(b) - speed(a) || a.watts - b.watts || change(a) - change(b)) > 0 ? b : a,
      );
  };
  const isWorthMoving = (now: Step): boolean => {
    const [target, { signal }] = [best(now), now.event];
    if (isSame(target, now.context.setting)) return false;
    if (!fits(signal.targets[now.context.setting.shape], signal)) return true;
    return target.throughput > signal.measured.throughput * (1 + minGain);
  };
  const moveTo = (
    { context, event: { signal } }: Step,
    { shape, mhz, cores }: Configuration,
  ): Partial<Context> => ({
    setting: { shape, mhz, ...(cores && { cores }) },
    warmup: warmupEpochs,
    refill:
      shape === context.setting.shape
        ? 0
        : Math.min(signal.measured.linesHeld, linesOf(shapes[shape])),
    warmMissRate: signal.targets[shape].missRate,
    wasOverBudget: false,
  });
  const record = ({ context, event: { signal } }: Step): Partial<Context> => ({
    cause: "record",
    expected: signal.baseline.throughput,
    refill: 0,
    wasOverBudget: !fits(signal.measured, signal),
    barred: context.barred.map((left) => Math.max(0, left - 1)),
  });

  const types: { context?: Context; events?: EpochEvent<Forecast>; emitted?: Command } = {};
  const chart = setup({
    types,
    guards: {
      warmingUp: ({ context: { warmup, refill, warmMissRate }, event }) =>
        warmup > 0 ||
        (refill > 0 && unlessAlike(event.signal.measured.missRate, warmMissRate) > warmMissRate),
      belowExpectation: ({ context, event: { signal } }) =>
        signal.measured.throughput < context.expected * (1 - tolerance) &&
        fits(signal.baseline, signal),
      overBudget: ({ context, event: { signal } }) =>
        !fits(signal.measured, signal) &&
        (strict || context.wasOverBudget || signal.isOverheated === true) &&
        context.setting.mhz > steps[0],
      baselineOverBudget: ({ context, event: { signal } }) =>
        !fits(signal.baseline, signal) && context.setting.mhz > steps[0],
      baselineIsBest: (now) => isWorthMoving(now) && isSame(best(now), home),
      worthMoving: isWorthMoving,
      settingChanged: ({ context }) => !isSame(context.setting, context.published),
    },
    actions: {
      skip: assign(({ context: { warmup, refill }, event }) => ({
        cause: "skip",
        warmup: Math.max(0, warmup - 1),
        refill: Math.max(0, refill - event.signal.measured.misses),
      })),
      record: assign(record),
      move: assign((now) => ({ ...record(now), ...moveTo(now, best(now)), cause: "move" })),
      revert: assign((now) => {
        const { setting, barred, lastBar } = now.context;
        // The full LLC is never barred, so there is always a target.
        const bar =
          setting.shape === home.shape ? 0 : Math.max(holdOff, 2 * lastBar[setting.shape]);
        return {
          ...moveTo(now, home),
          cause: "revert",
          barred: barred.with(setting.shape, bar),
          lastBar: lastBar.with(setting.shape, bar),
        };
      }),
      throttle: assign((now) => {
        const { shape, mhz, cores: before } = now.context.setting;
        const fitting = now.event.signal.targets[shape];
        const cores = before?.map((own, i) => Math.min(stepBelow(own), fitting.cores?.[i] ?? own));
        const highest = Math.max(...(cores ?? [Math.min(stepBelow(mhz), fitting.mhz)]));
        return { ...moveTo(now, { shape, mhz: highest, cores }), cause: "throttle" };
      }),
      publish: enqueueActions(({ context: { setting, published }, enqueue }) => {
        const { shape } = setting;
        const { slower, faster } = clockCommands(setting, published);
        // Power is freed before it is spent.
        for (const command of slower) enqueue.emit(command);
        if (shape !== published.shape)
          enqueue.emit({ type: "resize", level: "llc", ...shapes[shape] });
        for (const command of faster) enqueue.emit(command);
        enqueue.assign({ published: setting });
      }),
    },
  });

  const skip = { guard: "warmingUp", actions: "skip" } as const;
  const revert = { guard: "belowExpectation", target: "baseline", actions: "revert" } as const;
  const throttle = { guard: "overBudget", actions: ["record", "throttle"] } as const;
  const move = { guard: "worthMoving", target: "verifying", actions: "move" } as const;
  const leaveBaseline = { ...throttle, guard: "baselineOverBudget", target: "budgeted" } as const;
  const moveHome = { ...move, guard: "baselineIsBest", target: "baseline" } as const;
  const none = shapes.map(() => 0);
  return chart.createMachine({
    context: {
      setting: home,
      published: home,
      expected: 0,
      warmup: warmupEpochs,
      refill: 0,
      warmMissRate: 0,
      wasOverBudget: false,
      barred: none,
      lastBar: none,
    },
    always: { guard: "settingChanged", actions: "publish" },
    initial: "baseline",
    states: {
      baseline: { on: { epoch: [skip, move, leaveBaseline, { actions: "record" }] } },
      verifying: {
        on: { epoch: [skip, revert, throttle, { target: "budgeted", actions: "record" }] },
      },
      budgeted: { on: { epoch: [skip, revert, throttle, moveHome, move, { actions: "record" }] } },
    },
  });
}

function isSame(a: Configuration, b: Configuration): boolean {
  return a.shape === b.shape && a.mhz === b.mhz && `${a.cores}` === `${b.cores}`;
}
