import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from "xstate";
import { descendants, labelOf, transitionsOf } from "../statechart/structure.js";
import type { Outline, OutlineArrow } from "./data.js";

export interface Outlined {
  readonly outline: Outline;
  /** A transition has an arrow for each of its targets. */
  readonly arrowsOf: ReadonlyMap<AnyTransitionDefinition, readonly number[]>;
}

/** The regions are those at the top. A parallel state within one counts as one state. */
export function outlineOf({ root }: AnyStateMachine): Outlined {
  const nodes = topNodes(root);
  const regions = nodes.map((node) => ({
    name: node.path.join("."),
    states: leavesOf(node).map(
      (leaf) => leaf.path.slice(node.path.length).join(".") || leaf.path.join("."),
    ),
    start: Math.max(0, leavesOf(node).indexOf(entered(node))),
  }));
  const arrows: OutlineArrow[] = [];
  const arrowsOf = new Map<AnyTransitionDefinition, number[]>();
  for (const transition of descendants(root).flatMap(transitionsOf)) {
    const own = (transition.target ?? [undefined]).map((to) => arrowOf(nodes, transition, to));
    arrowsOf.set(
      transition,
      own.map((arrow) => arrows.push(arrow) - 1),
    );
  }
  return { outline: { regions, arrows }, arrowsOf };
}

function arrowOf(
  regions: readonly AnyStateNode[],
  transition: AnyTransitionDefinition,
  target: AnyStateNode | undefined,
): OutlineArrow {
  const { source } = transition;
  const end = target ? entered(target) : source;
  const region = regions.findIndex((node) => descendants(node).includes(end));
  const leaves = region < 0 ? [] : leavesOf(regions[region]);
  const placeOf = (node: AnyStateNode): number | "anywhere" => {
    const place = leaves.findIndex((leaf) => descendants(leaf).includes(node));
    return place < 0 ? "anywhere" : place;
  };
  const [from, to] = [source, end].map((node) =>
    placeOf(node) === "anywhere" && !node.parent ? "anywhere" : node.path.join("."),
  );
  // One from a compound state holds in that part alone, which its label then says.
  const isPartial = placeOf(source) === "anywhere" && source.parent && source !== regions[region];
  const label = `${isPartial ? `in ${from}: ` : ""}${labelOf(transition)}`;
  const link = region >= 0 && { link: { region, from: placeOf(source), to: placeOf(end) } };
  return { from, to, label, ...link };
}

/** The state that a transition to this one ends in. */
function entered(node: AnyStateNode): AnyStateNode {
  const [first] = node.type === "compound" ? node.initial.target : [];
  return first ? entered(first) : node;
}

function topNodes(node: AnyStateNode): AnyStateNode[] {
  return node.type === "parallel" ? Object.values(node.states).flatMap(topNodes) : [node];
}

function leavesOf(node: AnyStateNode): AnyStateNode[] {
  return node.type === "compound"
    ? Object.values(node.states)
        .filter(({ type }) => type !== "history")
        .flatMap(leavesOf)
    : [node];
}
