import { identity, Subject, Subscription } from "rxjs";
import {
  type ActorOptions,
  type AnyActor,
  type AnyActorLogic,
  type AnyTransitionDefinition,
  createActor,
  type InspectionEvent,
  toObserver,
} from "xstate";
import type {
  EpochEvent,
  LoggedValues,
  Policy,
  Setup,
  Step,
} from "../../controllers/definition/policy.js";
import type { Command } from "../../hw/contract/command.js";
import type { Sample } from "../../hw/contract/sample.js";
import type { PartDefinition } from "../../hw/seams/part.js";
import { messageOf, PolicyError } from "../base/errors.js";
import { isMapping } from "../base/settings/settings.js";
import { placeOf } from "../base/source-location.js";
import { Accountant } from "./accounts/accountant.js";
import type { Account, Outline } from "./accounts/data.js";
import { CommandJudge } from "./command-judge.js";
import { buildStatechart, stateName } from "./statechart/structure.js";
import { ownBeacon } from "./step-beacon.js";

export interface Decision {
  /** The statechart's state after the step. Nested states read `outer.inner`. */
  readonly state: string;
  readonly commands: readonly Command[];
  /** What the policy adds to the epoch's log. */
  readonly values?: LoggedValues;
  /** Why it went so. Only the log of a user's policy has this, and a report works it out for the others. */
  readonly account?: Account;
}

export type Inspect = NonNullable<ActorOptions<AnyActorLogic>["inspect"]>;

const WATCHED_STEPS = 4;
const ASYNCHRONOUS =
  "its pipeline waits for a timer, but signals must be synchronous. Count epochs instead";

function timerCount(): number {
  const resources = process.getActiveResourcesInfo();
  return resources.filter((kind) => kind === "Timeout" || kind === "Immediate").length;
}

/** The state of a policy that has no statechart. */
export const UNCONTROLLED = "uncontrolled";

export interface ControllerOptions {
  /** Those that the policy brings. Their schemas judge its `configure` commands. */
  readonly parts?: readonly PartDefinition[];
  /** A NaN in a signal or in the context is then an error. Looking takes time in every epoch. */
  readonly refusesNaN?: boolean;
  readonly givesAccounts?: boolean;
  /** XState's own option, for its inspection tools. */
  readonly inspect?: Inspect;
}

/** A policy at work: samples go through its signal pipeline into its statechart, in one call. */
export class Controller {
  /** What the statechart does before the first epoch. */
  readonly initial: Decision;
  /** What its pipeline made of the last sample. */
  signals: unknown[] = [];
  /** What is odd about its commands, and does not end the run. */
  readonly warnings: ReadonlySet<string>;

  private readonly judge: CommandJudge;
  private readonly samples = new Subject<Sample>();
  private readonly subscriptions = new Subscription();
  private actor: AnyActor | undefined;
  private accountant: Accountant | undefined;
  /** Those that the last sample caused, under `givesAccounts`. */
  private transitions: AnyTransitionDefinition[] = [];
  private emitted: unknown[] = [];
  private stepping = false;
  private watchedSteps = 0;
  private hasTimer = false;
  private firstNaN: string | undefined;
  private failure: { readonly cause: unknown } | undefined;

  constructor(
    private readonly policy: Policy,
    private readonly setup: Setup,
    private readonly options: ControllerOptions = {},
  ) {
    this.judge = new CommandJudge(policy.id, setup.machine, options.parts);
    this.warnings = this.judge.warnings;
    this.initial = this.step("before the first epoch", () => this.start());
  }

  /** Without a sample, it stays where it is. */
  decide(sample: Sample | undefined): Decision {
    this.signals = [];
    this.transitions = [];
    if (!sample) return this.step("between epochs", () => {});
    let values: LoggedValues | undefined;
    let account: Account | undefined;
    const decision = this.step(`in epoch ${sample.epoch}`, () => {
      const previous = this.accountant && this.standing();
      this.watchingTimers(() => this.samples.next(frozen(sample)));
      if (this.hasTimer && this.signals.length === 0) throw new Error(ASYNCHRONOUS);
      values = this.valuesOf(sample);
      if (!previous || this.failure) return;
      const { signals, transitions } = this;
      const step = { signal: signals.at(-1), ...this.standing(), previous };
      account = this.accountant?.accountOf(
        sample,
        transitions,
        signals.length > 0 ? step : undefined,
      );
    });
    return values || account
      ? { ...decision, ...(values && { values }), ...(account && { account }) }
      : decision;
  }

  /** Only under `givesAccounts`. */
  get outline(): Outline | undefined {
    return this.accountant?.outline;
  }

  stop(): void {
    this.subscriptions.unsubscribe();
  }

  private standing(): Step<unknown>["previous"] {
    const { value, context } = this.actor?.getSnapshot() ?? {};
    return { state: stateName(value), context };
  }

  /** A copy as the log will have it, which the policy cannot change later. */
  private valuesOf(sample: Sample): LoggedValues | undefined {
    const { policy, actor, signals, failure } = this;
    if (!policy.values || failure || (actor && signals.length === 0)) return undefined;
    const signal = actor ? signals.at(-1) : sample;
    const given = policy.values({ signal, context: actor?.getSnapshot().context });
    if (!isMapping(given)) throw new Error("its values function must return an object");
    return JSON.parse(JSON.stringify(given));
  }

  private start(): void {
    const { policy } = this;
    const setup = { ...this.setup, machine: frozen(this.setup.machine) };
    const statechart = buildStatechart(policy, setup);
    if (!statechart) return;
    const error = (cause: unknown): void => this.fail(cause);
    const { givesAccounts } = this.options;
    const outside = this.options.inspect && toObserver(this.options.inspect);
    const keep = (event: InspectionEvent): void => {
      if (event.type === "@xstate.microstep") this.transitions.push(...event._transitions);
      outside?.next?.(event);
    };
    const inspect = givesAccounts ? keep : this.options.inspect;
    if (givesAccounts) this.accountant = new Accountant(policy, setup, statechart);
    const actor = createActor(statechart, { input: setup, inspect });
    this.actor = actor;
    actor.on("*", (event: unknown) => this.emitted.push(event));
    actor.subscribe({ error });
    actor.start();
    const next = (signal: unknown): void => {
      const event: EpochEvent<unknown> = { type: "epoch", signal };
      this.signals.push(signal);
      this.lookForNaN(signal, "signal");
      if (!this.stepping) error(new Error("a signal came late; signals must be synchronous"));
      else if (actor.getSnapshot().status === "active") actor.send(event);
    };
    const signals$ = this.samples.pipe(policy.signals?.(setup) ?? identity);
    this.watchingTimers(() => this.subscriptions.add(signals$.subscribe({ next, error })));
  }

  /** Notes whether the pipeline starts a timer. Looking takes time, and such a pipeline does so at once. */
  private watchingTimers(work: () => void): void {
    const isWatching = this.policy.signals !== undefined && this.watchedSteps++ < WATCHED_STEPS;
    const before = isWatching ? timerCount() : 0;
    work();
    if (isWatching && timerCount() > before) this.hasTimer = true;
  }

  private step(when: string, work: () => void): Decision {
    this.emitted = [];
    this.stepping = true;
    ownBeacon?.enter(`policy ${this.policy.id} ${when}`);
    try {
      work();
    } catch (cause) {
      this.fail(cause);
    }
    ownBeacon?.leave();
    this.stepping = false;
    if (this.failure) {
      const { cause } = this.failure;
      throw this.error(`threw ${when}: ${messageOf(cause)}${placeOf(cause)}`, { cause });
    }
    this.lookForNaN(this.actor?.getSnapshot().context, "context");
    const verdict = this.judge.judge(this.emitted, when);
    if ("fault" in verdict) throw this.error(verdict.fault);
    const { commands } = verdict;
    if (this.firstNaN) throw this.error(`has NaN ${when}, at ${this.firstNaN}`);
    const state = this.actor ? stateName(this.actor.getSnapshot().value) : UNCONTROLLED;
    return { state, commands };
  }

  private lookForNaN(value: unknown, name: string): void {
    if (this.options.refusesNaN)
      this.firstNaN ??= pathOfNaN(value, new Set())?.reduceRight((a, b) => `${a}.${b}`, name);
  }

  private fail(cause: unknown): void {
    this.failure ??= { cause };
  }

  private error(what: string, options?: ErrorOptions): PolicyError {
    this.stop();
    return new PolicyError(`policy ${this.policy.id} ${what}`, options);
  }
}

/** The log and the totals read the same objects, so a policy must not be able to change them. */
export function frozen<Value extends object>(value: Value): Value {
  // A steady plant gives the same parts again.
  if (Object.isFrozen(value)) return value;
  for (const part of Array.isArray(value) ? value : Object.values(value)) {
    if (typeof part === "object" && part !== null) frozen(part);
  }
  return Object.freeze(value);
}

/** The keys that lead to the first NaN, innermost first. */
function pathOfNaN(value: unknown, visited: Set<unknown>): string[] | undefined {
  if (Number.isNaN(value)) return [];
  if (typeof value !== "object" || value === null || visited.has(value)) return undefined;
  visited.add(value);
  const isKeyed = value instanceof Map || Array.isArray(value);
  for (const [key, part] of isKeyed ? value.entries() : Object.entries(value)) {
    const path = pathOfNaN(part, visited);
    if (path) return [...path, String(key)];
  }
  return undefined;
}
