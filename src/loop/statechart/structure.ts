import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition, StateValue } from "xstate";
import type { Policy, Setup } from "../../../controllers/definition/policy.js";

/** Far more than any controller needs in one epoch, and few enough to fail at once. */
const MOST_MICROSTEPS = 100_000;

/** The policy's statechart for this setup, checked to be one that can run in lock step. */
export function buildStatechart(policy: Policy, setup: Setup): AnyStateMachine | undefined {
  if (!policy.statechart) return undefined;
  const statechart = policy.statechart(setup);
  if (typeof statechart?.transition !== "function") {
    throw new Error("its statechart function must return an XState machine");
  }
  const timed = descendants(statechart.root).find(
    (node) => node.after.length > 0 || node.invoke.length > 0,
  );
  if (timed) {
    throw new Error(`the state ${timed.key} uses "after" or "invoke"; count epochs instead`);
  }
  const maxIterations = Math.min(statechart.options?.maxIterations ?? Infinity, MOST_MICROSTEPS);
  statechart.options = { ...statechart.options, maxIterations };
  return statechart;
}

export function descendants(node: AnyStateNode): AnyStateNode[] {
  return [node, ...Object.values(node.states).flatMap(descendants)];
}

export function transitionsOf(node: AnyStateNode): AnyTransitionDefinition[] {
  return [...[...node.transitions.values()].flat(), ...(node.always ?? [])];
}

/** `event [guard] / actions`. */
export function labelOf({ eventType, guard, actions }: AnyTransitionDefinition): string {
  return [eventType, guard ? `[${nameOf(guard)}]` : "", effects(actions)]
    .filter((part) => part !== "")
    .join(" ");
}

export function effects(actions: readonly unknown[]): string {
  return actions.length === 0 ? "" : `/ ${actions.map(nameOf).join(", ")}`;
}

/** A guard or action is a name, an object with a type, or a function. */
function nameOf(item: unknown): string {
  if (typeof item === "string") return item;
  if (typeof item === "function") return item.name || "inline";
  return typeof item === "object" && item && "type" in item ? String(item.type) : "inline";
}

/** The active states as text: `outer.inner`, with a space between parallel ones, sorted. */
export function stateName(value: StateValue): string {
  return activePaths(value).sort().join(" ");
}

function activePaths(value: StateValue | undefined): string[] {
  if (typeof value === "string") return [value];
  return Object.entries(value ?? {}).flatMap(([key, inner]) => {
    const paths = activePaths(inner);
    return paths.length === 0 ? [key] : paths.map((path) => `${key}.${path}`);
  });
}
