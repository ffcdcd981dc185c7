import { assign, enqueueActions, setup } from "xstate";
import * as z from "zod";
import type { Command } from "../../../hw/contract/command.js";
import type { EpochEvent, Statechart } from "../../definition/policy.js";
import { FEWEST_WAYS } from "./locality.js";
import { filterParameters, resizeFilter } from "./resize-filter.js";
import { moveWay, trade } from "./trade.js";

/** D for each unit, which is a cache or a core's share of one. Undefined asks for no change. */
export type Requirements = readonly (number | undefined)[];

type Shape = Record<"t1" | "t2", z.ZodDefault<z.ZodNumber>> & typeof filterParameters.shape;

export function adaptingParameters(t1: number, t2: number): z.ZodObject<Shape> {
  return z.object({
    t1: z.number().min(0).default(t1).describe("With D below this, a way is asked to go"),
    t2: z.number().min(0).default(t2).describe("With D above this, another is asked for"),
    ...filterParameters.shape,
  });
}

type Parameters = z.output<z.ZodObject<Shape>>;

export function crossedThresholds({ t1, t2 }: Parameters): string | undefined {
  return t1 < t2 ? undefined : `policy.t1 is ${t1}, but must be below policy.t2, which is ${t2}`;
}

export interface Units {
  readonly names: readonly string[];
  /** What each has at the start, all of it on. */
  readonly ways: readonly number[];
  /** Whether they share one cache, and take ways from each other. */
  readonly trades: boolean;
  /** `published` is empty before the first epoch. */
  commands(active: readonly number[], published: readonly number[]): readonly Command[];
}

interface Context {
  readonly owned: readonly number[];
  readonly active: readonly number[];
  readonly published: readonly number[];
}

/** An n-bit machine for each unit, which wakes and gates its ways. Trading comes before those. */
export function adapting(units: Units, parameters: Parameters): Statechart<Requirements> {
  const types: { context?: Context; events?: EpochEvent<Requirements>; emitted?: Command } = {};
  const step = ({ owned, active }: Context, unit: number, by: number): Partial<Context> => ({
    active: active.with(unit, Math.min(owned[unit], Math.max(FEWEST_WAYS, active[unit] + by))),
  });
  const chart = setup({
    types,
    guards: {
      aboveT2: ({ event }, unit: number) => (event.signal[unit] ?? 0) > parameters.t2,
      belowT1: ({ event }, unit: number) => (event.signal[unit] ?? Infinity) < parameters.t1,
      everyCoreHasAWayOff: ({ context }) => context.active.every((on, i) => on < context.owned[i]),
      sizeChanged: ({ context }) => context.active.some((on, i) => on !== context.published[i]),
    },
    actions: {
      wakeWay: assign(({ context }, unit: number) => step(context, unit, 1)),
      gateWay: assign(({ context }, unit: number) => step(context, unit, -1)),
      tradeWay: assign(({ context: { owned, active }, event }) => {
        const move = trade(
          event.signal.map((need) => need ?? 0),
          owned,
        );
        // The donor gives a gated way if it has one, and a way keeps its power state.
        const isOn = move && active[move.donor] === owned[move.donor];
        return { owned: moveWay(owned, move), active: isOn ? moveWay(active, move) : active };
      }),
      publish: enqueueActions(({ context: { active, published }, enqueue }) => {
        for (const command of units.commands(active, published)) enqueue.emit(command);
        enqueue.assign({ published: active });
      }),
    },
  });
  const allocation = chart.createStateConfig({
    initial: "trading",
    states: { trading: {}, frozen: {} },
    on: {
      epoch: [
        { guard: "everyCoreHasAWayOff", target: ".frozen" },
        { target: ".trading", actions: "tradeWay" },
      ],
    },
  });
  const filters = units.names.map((name, unit) => [name, resizeFilter(unit, parameters)] as const);
  const regions = { ...(units.trades && { allocation }), ...Object.fromEntries(filters) };
  const root = chart.createStateConfig({ always: { guard: "sizeChanged", actions: "publish" } });
  const context = { owned: units.ways, active: units.ways, published: [] };
  return Object.keys(regions).length === 1
    ? chart.createMachine({ context, ...root, ...filters[0][1] })
    : chart.createMachine({ context, ...root, type: "parallel", states: regions });
}
