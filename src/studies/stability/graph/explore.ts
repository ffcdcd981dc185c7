import { inspect } from "node:util";
import { from, identity, takeWhile } from "rxjs";
import type { AnyStateMachine } from "xstate";
import type { Setup } from "../../../../controllers/definition/policy.js";
import { inForce } from "../../../../hw/commands/effects.js";
import { blamePolicy } from "../../../base/errors.js";
import { grouped } from "../../../base/settings/quantities.js";
import { buildStatechart, descendants, stateName } from "../../../loop/statechart/structure.js";
import { needsOf } from "../../../setup/policies/check.js";
import { drawScenarios } from "../cases/draw.js";
import type { Prepared } from "../cases/prepare.js";
import { stage } from "../cases/stage.js";
import { type Swing, seriesOf, swingsOf } from "../observation/swing.js";
import { deadEnds, steadyCycles } from "./cycles.js";
import { type StateGraph, stateGraph } from "./state-graph.js";

/** All of a statechart's behaviour on one machine, or why that could not be had. */
export type Exploration = Explored | { readonly exhaustive: false; readonly reason: string };

export interface Explored {
  readonly exhaustive: true;
  readonly cores: number;
  /** Each is a state with a context and a setting. */
  readonly states: number;
  readonly inputs: number;
  /** Whether the inputs are those that sampled runs gave, since the policy lists none. */
  readonly observed: boolean;
  readonly unreachable: readonly string[];
  /** States in which it can be caught, never to change the setting again. */
  readonly deadEnds: readonly string[];
  /** Illegal commands and exceptions that it can reach. */
  readonly faults: readonly string[];
  /** On steady plants. Absent if there are too many of those to try. */
  readonly cycles?: readonly { readonly period: number; readonly swing: readonly Swing[] }[];
}

/** A signal with more values than this under heavy noise is taken to be a quantity. */
const MOST_OBSERVED = 16;
const PROBE = { runs: 12, staging: { epochs: 40, changeAt: 20, gap: true, noise: 0.2 } };

export async function explore(prepared: Prepared): Promise<Exploration> {
  const { bench, machines } = prepared;
  const { policy, tolerances } = bench;
  if (policy.program !== undefined) return { exhaustive: false, reason: "it is another program" };
  const [fewest] = machines.coreCounts;
  const shares = machines.setupOn(fewest).machine.enforcement;
  const cores = (shares && machines.coreCounts.find((count) => count > 1)) || fewest;
  const setup = machines.setupOn(cores);
  const statechart = blamePolicy(policy.id, () => buildStatechart(policy, setup));
  if (!statechart) return { exhaustive: false, reason: "it has no statechart" };

  const declared = isAtRest(statechart)
    ? [undefined]
    : blamePolicy(policy.id, () => policy.inputs?.(setup));
  const signals = declared ?? (await observeSignals(prepared, cores));
  if (!signals?.length)
    return {
      exhaustive: false,
      reason: "its signal takes too many values, and it lists no inputs",
    };
  const { parts } = needsOf(policy, setup.parameters);
  const graph = blamePolicy(policy.id, () =>
    stateGraph(statechart, setup, signals, tolerances.transitions, parts),
  );
  if (!graph) {
    const reason = `it has more than ${grouped(tolerances.transitions)} transitions; raise check.transitions, or make the machine smaller`;
    return { exhaustive: false, reason };
  }
  const counts = { cores, states: graph.vertices.length, inputs: signals.length };
  return { exhaustive: true, ...counts, observed: !declared, ...survey(statechart, graph, setup) };
}

/** Whether no signal can make it take a step. */
export function isAtRest(statechart: AnyStateMachine | undefined): boolean {
  const nodes = statechart ? descendants(statechart.root) : [];
  return nodes.every(({ transitions, always }) => transitions.size === 0 && !always?.length);
}

function survey(
  statechart: AnyStateMachine,
  graph: StateGraph,
  { machine }: Setup,
): Pick<Explored, "unreachable" | "deadEnds" | "faults" | "cycles"> {
  const { vertices } = graph;
  const names = vertices.map(({ snapshot }) => stateName(snapshot.value));
  const reached = [...new Set(names.flatMap((name) => name.split(" ")))];
  // A state with an eventless transition may be passed through, which no snapshot shows.
  const resting = descendants(statechart.root).filter(
    ({ type, always, parent }) => parent && type !== "history" && !always?.length,
  );
  const unreachable = resting
    .map(({ path }) => path.join("."))
    .filter((path) => !reached.some((leaf) => `${leaf}.`.startsWith(`${path}.`)));
  const cycles = steadyCycles(graph)?.map((cycle) => {
    const settings = cycle.map((vertex) => inForce(vertices[vertex].knobs));
    return { period: cycle.length, swing: swingsOf(seriesOf(settings, machine.line)) };
  });
  return {
    unreachable,
    deadEnds: [...new Set(deadEnds(graph).map((vertex) => names[vertex]))],
    faults: [...new Set(vertices.flatMap(({ fault }) => fault ?? []))],
    cycles,
  };
}

async function observeSignals(prepared: Prepared, cores: number): Promise<unknown[] | undefined> {
  const { bench, draw } = prepared;
  const distinct = new Map<string, unknown>();
  const next = (signal: unknown): unknown =>
    distinct.set(inspect(signal, { depth: null, maxArrayLength: null }), signal);
  for (const scenario of drawScenarios({
    ...draw,
    runs: PROBE.runs,
    isAllPlain: false,
    allowed: [cores],
  })) {
    const { setup, seen } = await bench.transcript(await stage(prepared, scenario, PROBE.staging));
    from(seen)
      .pipe(
        bench.policy.signals?.(setup) ?? identity,
        takeWhile(() => distinct.size <= MOST_OBSERVED),
      )
      .subscribe({ next, error: () => {} });
    if (distinct.size > MOST_OBSERVED) return undefined;
  }
  return [...distinct.values()];
}
