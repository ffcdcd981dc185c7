import { assign, enqueueActions, setup } from "xstate";
import type { Command } from "../../../../hw/contract/command.js";
import type { EpochEvent, Statechart } from "../../../definition/policy.js";
import { type Activity, type Behaviour, behavioursIn } from "./activity.js";
import {
  changedCores,
  classesOf,
  commandsFor,
  fence,
  harmedCores,
  hasHelped,
  isInForce,
  isUnharmed,
  type Limit,
  noLimit,
  possibleTrials,
  type Rules,
  streamingCores,
  type Trial,
  uncertaintyOf,
} from "./limits.js";

type Epoch = readonly Activity[];

/** The epochs of one measurement. */
const WINDOW = 3;
/** The most epochs that it waits for a command to take effect, and then for the LLC to follow. */
const LONGEST_WAIT = 8;
/** So many epochs after a change of phase it starts no more trials, and so comes to rest. */
const TRYING_TIME = 90;
const MOST_TOLERANCE = 16;

interface Context {
  readonly limits: readonly Limit[];
  /** Those before the last change, which an undo restores. */
  readonly before: readonly Limit[];
  /** The latest epochs under the present limits. */
  readonly window: readonly Epoch[];
  /** How the cores behaved before the last change, or when it came to rest. */
  readonly baseline: readonly Behaviour[];
  /** Per core: the LLCs that it has filled since the last change. */
  readonly turnover: readonly number[];
  /** The cores that lose nothing by a narrow mask, and those that a fence harmed in this phase. */
  readonly fenced: readonly number[];
  readonly spared: readonly number[];
  readonly trial?: Trial;
  readonly failed: readonly string[];
  /** The epochs since the last change, and since the last change of phase. */
  readonly waited: number;
  readonly age: number;
  /** It doubles whenever a phase ends before the time for trials does. */
  readonly tolerance: number;
}

function isMeasured({ window }: Context): boolean {
  return window.length === WINDOW;
}

function isObeyed({ limits, window }: Context): boolean {
  return window.length > 0 && window.every((epoch) => isInForce(limits, epoch));
}

/** A narrower mask evicts nothing, so it shows only when others have replaced the core's lines. */
function hasSettled(context: Context): boolean {
  const { limits, window, waited } = context;
  if (!isMeasured(context) || !isObeyed(context) || waited <= WINDOW) return false;
  const hasShrunk = window[0].every(({ held = 0 }, core) => held <= limits[core].ways + 0.5);
  return hasShrunk || waited >= LONGEST_WAIT + WINDOW;
}

/** A program that fits in the LLC also misses fast at first, but not for more than one LLC of lines. */
function newStreams(context: Context, rules: Rules): number[] {
  const { window, turnover, fenced, spared } = context;
  if (!isMeasured(context)) return [];
  return streamingCores(behavioursIn(window), rules).filter(
    (core) => turnover[core] > 1.5 && !fenced.includes(core) && !spared.includes(core),
  );
}

/** A trial costs speed, so it starts only while the cores are steady enough to show its effect. */
function nextTrial(context: Context, rules: Rules): Trial | undefined {
  const { limits, window, failed, spared, age } = context;
  if (!hasSettled(context) || age >= TRYING_TIME) return undefined;
  const cores = behavioursIn(window);
  const mayStream = streamingCores(cores, rules).some(
    (core) => limits[core].ways === rules.ways && !spared.includes(core),
  );
  if (mayStream) return undefined;
  return possibleTrials(limits, cores, rules).find(
    (trial) => !failed.includes(trial.name) && uncertaintyOf(trial, cores) < 2 * rules.gain,
  );
}

/** Lifts every other limit. A fenced core that has a narrow mask already keeps it. */
function onlyFences(fenced: readonly number[], limits: readonly Limit[], rules: Rules): Limit[] {
  return limits.map(({ ways }, core) => {
    if (!fenced.includes(core)) return noLimit(rules);
    return ways < rules.ways ? { ways, percent: 100 } : fence(rules);
  });
}

/** Measurements start again whenever the limits change. */
function changedTo(limits: readonly Limit[], context: Context): Partial<Context> {
  const isSame = JSON.stringify(limits) === JSON.stringify(context.limits);
  const fresh = { window: [], turnover: limits.map(() => 0), waited: 0 };
  return { limits, before: context.limits, ...(!isSame && fresh) };
}

/** On a log, where nothing follows from a fence: a core stays fenced until it fills half as fast. */
function advisedFences(context: Context, rules: Rules): number[] {
  if (!isMeasured(context)) return [...context.fenced];
  const cores = behavioursIn(context.window);
  const kept = context.fenced.filter((core) => cores[core].fillRate >= rules.streamRate / 2);
  return [...kept, ...newStreams(context, rules)];
}

export function modes(rules: Rules): Statechart<Epoch> {
  const types: { context?: Context; events?: EpochEvent<Epoch>; emitted?: Command } = {};
  const open = Array.from({ length: rules.cores }, () => noLimit(rules));
  const now = ({ window }: Context): Behaviour[] => behavioursIn(window);
  const harmed = (context: Context): number[] =>
    harmedCores(
      context.fenced.filter((core) => context.limits[core].ways < context.before[core].ways),
      context.baseline,
      now(context),
      rules,
    );
  const isHarmless = (context: Context): boolean => {
    const core = context.trial?.narrowed;
    return core !== undefined && isUnharmed(context.baseline[core], now(context)[core], rules);
  };
  return setup({
    types,
    guards: {
      seesAStream: ({ context }) => newStreams(context, rules).length > 0,
      hasATrial: ({ context }) => nextTrial(context, rules) !== undefined,
      commandsHaveNoEffect: ({ context }) =>
        context.waited > LONGEST_WAIT + WINDOW &&
        !context.window.some((epoch) => isInForce(context.limits, epoch)),
      aFenceTookEffect: ({ context }) => context.fenced.length > 0 && isObeyed(context),
      adviceChanges: ({ context }) =>
        String(advisedFences(context, rules)) !== String(context.fenced),
      hasSettled: ({ context }) => hasSettled(context),
      fenceDidHarm: ({ context }) => hasSettled(context) && harmed(context).length > 0,
      trialWasHarmless: ({ context }) => hasSettled(context) && isHarmless(context),
      trialHelped: ({ context }) =>
        hasSettled(context) && hasHelped(context.baseline, now(context), rules),
      phaseChanged: ({ context }) =>
        hasSettled(context) &&
        changedCores(context.baseline, now(context), context.tolerance).length > 0,
    },
    actions: {
      observe: assign(({ context: { window, turnover, waited, age }, event: { signal } }) => ({
        window: [...window, signal].slice(-WINDOW),
        turnover: signal.map((own, core) =>
          own.fillRate < rules.streamRate ? 0 : Math.min(2, turnover[core] + own.turnover),
        ),
        waited: Math.min(waited + 1, 2 * LONGEST_WAIT),
        age: Math.min(age + 1, TRYING_TIME),
      })),
      keepBaseline: assign(({ context }) => ({ baseline: now(context) })),
      fenceStreams: assign(({ context }) => {
        const streams = newStreams(context, rules);
        const fenced = [...context.fenced, ...streams];
        const limits = context.limits.map((own, core) =>
          streams.includes(core) ? fence(rules) : own,
        );
        const fits = classesOf(limits) <= rules.classes;
        return { fenced, ...changedTo(fits ? limits : onlyFences(fenced, open, rules), context) };
      }),
      advise: assign(({ context }) => {
        const fenced = advisedFences(context, rules);
        return { fenced, ...changedTo(onlyFences(fenced, context.limits, rules), context) };
      }),
      spareHarmed: assign(({ context }) => {
        const spared = [...context.spared, ...harmed(context)];
        const fenced = context.fenced.filter((core) => !spared.includes(core));
        return { spared, fenced, ...changedTo(onlyFences(fenced, context.limits, rules), context) };
      }),
      startTrial: assign(({ context }) => {
        const trial = nextTrial(context, rules);
        return trial ? { trial, ...changedTo(trial.limits, context) } : {};
      }),
      fenceNarrowed: assign(({ context: { fenced, trial } }) => ({
        fenced: [...new Set([...fenced, trial?.narrowed ?? []].flat())],
      })),
      undoTrial: assign(({ context }) => ({
        failed: [...context.failed, context.trial?.name ?? ""],
        ...changedTo(context.before, context),
      })),
      // A stream that is still the same keeps its fence, or it would flush the others' lines.
      startAgain: assign(({ context }) => {
        const changed = changedCores(context.baseline, now(context), context.tolerance);
        const fenced = context.fenced.filter((core) => !changed.includes(core));
        const tolerance =
          context.age < TRYING_TIME ? Math.min(MOST_TOLERANCE, 2 * context.tolerance) : 1;
        const forgotten = { tolerance, fenced, spared: [], failed: [], age: 0 };
        return { ...forgotten, ...changedTo(onlyFences(fenced, context.limits, rules), context) };
      }),
      publish: enqueueActions(({ context: { limits, before }, enqueue }) => {
        for (const command of commandsFor(limits, before)) enqueue.emit(command);
      }),
    },
  }).createMachine({
    context: {
      ...{ limits: open, before: open, window: [], baseline: [], turnover: open.map(() => 0) },
      ...{ fenced: [], spared: [], failed: [], waited: 0, age: 0, tolerance: 1 },
    },
    entry: "publish",
    on: { epoch: { actions: "observe" } },
    initial: "watching",
    states: {
      watching: {
        always: [
          {
            guard: "seesAStream",
            target: "fencing",
            actions: ["keepBaseline", "fenceStreams", "publish"],
          },
          { guard: "commandsHaveNoEffect", target: "advising" },
          { guard: "hasSettled", target: "holding", actions: "keepBaseline" },
        ],
      },
      fencing: {
        always: [
          { guard: "commandsHaveNoEffect", target: "advising" },
          { guard: "fenceDidHarm", target: "watching", actions: ["spareHarmed", "publish"] },
          { guard: "hasSettled", target: "holding", actions: "keepBaseline" },
        ],
      },
      holding: {
        always: [
          { guard: "phaseChanged", target: "watching", actions: ["startAgain", "publish"] },
          { guard: "seesAStream", target: "watching" },
          {
            guard: "hasATrial",
            target: "trying",
            actions: ["keepBaseline", "startTrial", "publish"],
          },
        ],
      },
      trying: {
        always: [
          { guard: "commandsHaveNoEffect", target: "advising", actions: ["advise", "publish"] },
          {
            guard: "trialWasHarmless",
            target: "holding",
            actions: ["keepBaseline", "fenceNarrowed"],
          },
          { guard: "trialHelped", target: "holding", actions: "keepBaseline" },
          { guard: "hasSettled", target: "undoing", actions: ["undoTrial", "publish"] },
        ],
      },
      // The baseline stays, so that a phase which changed during the trial is noticed.
      undoing: {
        always: [
          { guard: "commandsHaveNoEffect", target: "advising" },
          { guard: "hasSettled", target: "holding" },
        ],
      },
      advising: {
        always: [
          { guard: "aFenceTookEffect", target: "watching" },
          { guard: "adviceChanges", actions: ["advise", "publish"] },
        ],
      },
    },
  });
}
