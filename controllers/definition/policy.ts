import type { OperatorFunction } from "rxjs";
import type { AnyStateMachine, MachineContext } from "xstate";
import type * as z from "zod";
import type { Clock } from "../../hw/contract/clock.js";
import type { Level, MachineDescription } from "../../hw/contract/description.js";
import type { HardwareDefinition, MonitorChoices } from "../../hw/contract/hardware.js";
import type { Sample, SampleWith } from "../../hw/contract/sample.js";
import type { Promises } from "./promises.js";

/** All that a controller knows besides its samples. */
export interface Setup<Parameters = Record<string, unknown>> {
  readonly machine: MachineDescription;
  readonly parameters: Parameters;
  readonly clock: Clock;
  readonly seed: number;
}

/** The one event that a statechart gets: a value from its policy's signal pipeline. */
export interface EpochEvent<Signal> {
  readonly type: "epoch";
  readonly signal: Signal;
}

/** An XState machine that takes `EpochEvent`s and emits `Command`s. */
export type Statechart<Signal> = AnyStateMachine & {
  transition(snapshot: never, event: EpochEvent<Signal>, scope: never): unknown;
};

/** Plain data, by name. A list with a number for each core is charted by core. */
export type LoggedValues = Readonly<Record<string, unknown>>;

/** One step of a statechart: the signal that it got, and its state and context after and before. */
export interface Step<Signal, Context = MachineContext> {
  readonly signal: Signal;
  readonly state: string;
  readonly context: Context;
  readonly previous: { readonly state: string; readonly context: Context };
}

/** Why a step went as it did, for the report. */
export interface Explanation {
  /** A sentence. The page puts each core's name in place of `core 0`, `core 1` and so on. */
  readonly reason?: string;
  /** Shown in place of the signal. A list with an item for each core is shown by core. */
  readonly values?: LoggedValues;
  /** By level and core: the misses at 1, 2, … ways that it went by, if those are not the epoch's own. */
  readonly missCurves?: { readonly label: string } & Partial<
    Readonly<Record<Level, readonly (readonly number[])[]>>
  >;
}

/** A value, or a function that gives it. As a method, it lets any parameters make a `Policy`. */
export type ValueOrFunction<Value, Given = Record<string, unknown>> =
  Value | { of(given: Given): Value }["of"];

/** Just `Setup`. Naming the monitors makes the checker infer them before it types the pipeline. */
type SetupKnowing<Monitors, Parameters> = [Monitors] extends [unknown] ? Setup<Parameters> : never;

export interface PolicyDefinition<
  Schema extends z.ZodObject,
  Signal,
  Monitors extends MonitorChoices = MonitorChoices,
> {
  readonly id: string;
  /** One line. */
  readonly summary: string;
  /** The authors and title of its source. */
  readonly credit?: string;
  /** Where it fills a gap in its source, or corrects it. */
  readonly notes?: readonly string[];
  /** Each parameter has a default or is optional. */
  readonly parameters?: Schema;
  /** For a parameter that was added later: the value at which it decides as before. An older log replays with that. */
  readonly formerParameters?: Readonly<Record<string, unknown>>;
  readonly hardware?: ValueOrFunction<HardwareDefinition<Monitors>, z.output<Schema>>;
  /** 5 M cycles unless given. */
  readonly clock?: ValueOrFunction<Clock, z.output<Schema>>;
  /** Why it cannot run with this setup, and what to set; undefined when it can. */
  refuse?(setup: Setup<z.output<Schema>>): string | undefined;
  /** A synchronous pipeline from samples to signals. Without one, the signal is the sample. */
  signals?(
    setup: SetupKnowing<Monitors, z.output<Schema>>,
  ): OperatorFunction<NoInfer<SampleWith<Monitors[number]>>, Signal>;
  /** Absent for a scheme that takes no decisions. */
  statechart?(setup: Setup<z.output<Schema>>): Statechart<Signal>;
  /** What to add to the log after each step, such as a learner's estimates. The report charts the numbers. */
  values?(step: {
    readonly signal: NoInfer<Signal>;
    readonly context: MachineContext;
  }): LoggedValues;
  /** Why a step went as it did: a sentence, or more. It is called only for a log or a report. */
  explain?(step: Step<NoInfer<Signal>>, setup: Setup<z.output<Schema>>): Explanation | string;
  /** One signal of each kind that the statechart tells apart, where there are few. */
  inputs?(setup: Setup<z.output<Schema>>): readonly NoInfer<Signal>[];
  readonly promises?: ValueOrFunction<Promises, Setup<z.output<Schema>>>;
}

/** A cache-management scheme, as `definePolicy` makes it. */
export interface Policy extends PolicyDefinition<z.ZodObject, unknown> {
  readonly kind: "waykeeper-policy";
  readonly hardware: ValueOrFunction<HardwareDefinition>;
  readonly clock: ValueOrFunction<Clock>;
  /** Only where another program takes the decisions: its file. */
  readonly program?: string;
}

/** Whether it decides anything by epoch. */
export function isControlled({ signals, program }: Policy): boolean {
  return (signals ?? program) !== undefined;
}

const DEFAULT_CLOCK: Clock = { length: 5_000_000, unit: "cycles" };

export function definePolicy<
  Schema extends z.ZodObject,
  Signal = Sample,
  Monitors extends MonitorChoices = MonitorChoices,
>(definition: PolicyDefinition<Schema, Signal, Monitors>): Policy;
// A `Policy` forgets the types of its readings. The machine gives it the samples that its hardware asks for.
export function definePolicy(definition: PolicyDefinition<z.ZodObject, unknown>): Policy {
  return {
    ...definition,
    kind: "waykeeper-policy",
    hardware: definition.hardware ?? {},
    clock: definition.clock ?? DEFAULT_CLOCK,
  };
}
