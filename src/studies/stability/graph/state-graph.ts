import {
  type AnyMachineSnapshot,
  type AnyStateMachine,
  fromTransition,
  initialTransition,
  StateNode,
  transition,
} from "xstate";
import { getAdjacencyMap } from "xstate/graph";
import type { Setup } from "../../../../controllers/definition/policy.js";
import { knobsAfter } from "../../../../hw/commands/effects.js";
import { judgeCommand } from "../../../../hw/commands/legality.js";
import { initialKnobs, type Knobs } from "../../../../hw/contract/knobs.js";
import type { PartDefinition } from "../../../../hw/seams/part.js";
import { messageOf, quote } from "../../../base/errors.js";
import { isMapping } from "../../../base/settings/settings.js";
import { placeOf } from "../../../base/source-location.js";

/** A state of the statechart with its context, and the setting that its commands have led to. */
export interface Vertex {
  readonly key: string;
  readonly snapshot: AnyMachineSnapshot;
  readonly knobs: Knobs;
  /** Equal for equal knobs. */
  readonly setting: string;
  /** The illegal command or the exception on the way here, after which nothing goes on. */
  readonly fault?: string;
}

export interface StateGraph {
  /** The initial one first. */
  readonly vertices: readonly Vertex[];
  /** Per vertex and input: the next vertex. A fault has none. */
  readonly next: readonly (readonly number[])[];
}

type Outcome = readonly [
  AnyMachineSnapshot,
  readonly { readonly type: string; readonly params: unknown }[],
];

/** All that a statechart can reach with these signals, or undefined if that takes too many transitions. */
export function stateGraph(
  statechart: AnyStateMachine,
  setup: Setup,
  signals: readonly unknown[],
  limit: number,
  parts: readonly PartDefinition[] = [],
): StateGraph | undefined {
  const vertexOf = (snapshot: AnyMachineSnapshot, knobs: Knobs, fault?: string): Vertex => {
    const setting = JSON.stringify(knobs);
    const key =
      JSON.stringify([snapshot.value, snapshot.context, snapshot.historyValue, fault], plain) +
      setting;
    return { key, snapshot, knobs, setting, fault };
  };
  const after = (from: Knobs, [snapshot, actions]: Outcome): Vertex => {
    let knobs = from;
    for (const { type, params } of actions) {
      if (type !== "xstate.emit" || !isMapping(params)) continue;
      const verdict = judgeCommand(params.event, setup.machine, parts);
      if ("illegal" in verdict)
        return vertexOf(snapshot, knobs, `${quote(params.event)} is illegal: ${verdict.illegal}`);
      knobs = knobsAfter(knobs, verdict.command, setup.machine);
    }
    return vertexOf(snapshot, knobs);
  };
  const step = (from: Vertex, { input }: { type: "epoch"; input: number }): Vertex => {
    if (from.snapshot.status !== "active") return from;
    try {
      return after(
        from.knobs,
        transition(statechart, from.snapshot, { type: "epoch", signal: signals[input] }),
      );
    } catch (cause) {
      return vertexOf(from.snapshot, from.knobs, `it throws: ${messageOf(cause)}${placeOf(cause)}`);
    }
  };

  // The statechart alone does not know the setting, so the graph is that of both together.
  const closed = fromTransition(
    step,
    after(initialKnobs(setup.machine), initialTransition(statechart, setup)),
  );
  let taken = 0;
  const adjacency = getAdjacencyMap(closed, {
    events: signals.map((_, input) => ({ type: "epoch" as const, input })),
    serializeState: ({ context }) => context.key,
    stopWhen: ({ context }) => context.fault !== undefined,
    filterEvents: () => ++taken <= limit,
  });
  if (taken > limit) return undefined;
  const entries = Object.values(adjacency);
  const places = new Map(entries.map(({ state }, place) => [state.context.key, place]));
  return {
    vertices: entries.map(({ state }) => state.context),
    next: entries.map(({ transitions }) =>
      Object.keys(transitions).map(
        (event) => places.get(transitions[event].state.context.key) ?? 0,
      ),
    ),
  };
}

/** JSON would make all sets and maps equal, refuse a bigint, and write a history's states in full. */
function plain(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const raw = this[key];
  if (raw instanceof StateNode) return raw.id;
  if (value instanceof Set || value instanceof Map) return [...value];
  return typeof value === "bigint" || value === Infinity || value === -Infinity
    ? `${value}`
    : value;
}
