import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from "xstate";
import { descendants, effects, labelOf, transitionsOf } from "../../loop/statechart/structure.js";

/**
 * A Mermaid state diagram, with each transition labelled `event [guard] / actions`. One that holds
 * in all the states within a node is drawn there, from `anywhere`.
 */
export function toMermaid({ root }: AnyStateMachine): string {
  const lines =
    root.type === "parallel" ? [...declare(root), ...drawnIn(undefined, root)] : inside(root);
  return ["stateDiagram-v2", ...indent(lines)].join("\n");
}

/** The states within a node, which of them it starts in, and their transitions. */
function inside(node: AnyStateNode): string[] {
  const children = Object.values(node.states);
  if (node.type === "parallel") {
    return children.flatMap((child, i) => [...(i > 0 ? ["--"] : []), ...declare(child)]);
  }
  const actions = node.parent ? "" : effects([...node.entry, ...node.initial.actions]);
  const starts = node.initial.target.map((first) => arrow("[*]", idOf(first), actions));
  return [...starts, ...children.flatMap(declare), ...drawnIn(node, node)];
}

function declare(node: AnyStateNode): string[] {
  const id = idOf(node);
  const title = id === node.key || !node.parent ? [] : [`state "${plain(node.key)}" as ${id}`];
  if (Object.keys(node.states).length > 0) {
    return [...title, `state ${id} {`, ...indent(inside(node)), "}"];
  }
  if (node.entry.length === 0) return title;
  return [`${id}: ${plain(node.key)}`, `${id}: entry ${effects(node.entry)}`];
}

/** Of the transitions under a node, those that belong in a block. Mermaid pulls their states into it. */
function drawnIn(block: AnyStateNode | undefined, under: AnyStateNode): string[] {
  const transitions = descendants(under)
    .flatMap(transitionsOf)
    .filter((transition) => blockOf(transition, transition.source) === block);
  const anywhere = block?.parent ? `${idOf(block)}_anywhere` : "anywhere";
  const needsTitle = block?.parent && transitions.some(({ source }) => source === block);
  return [
    ...(needsTitle ? [`state "anywhere" as ${anywhere}`] : []),
    ...transitions.flatMap((each) =>
      arrows(each, each.source === block ? anywhere : idOf(each.source)),
    ),
  ];
}

/** The innermost block that holds all of a transition's targets. */
function blockOf(
  transition: AnyTransitionDefinition,
  from: AnyStateNode | undefined,
): AnyStateNode | undefined {
  if (!from) return undefined;
  const within = descendants(from).slice(1);
  const holdsAll = !from.parent || (transition.target ?? []).every((to) => within.includes(to));
  return from.type === "compound" && holdsAll ? from : blockOf(transition, from.parent);
}

function arrows(transition: AnyTransitionDefinition, from: string): string[] {
  return (transition.target?.map(idOf) ?? [from]).map((to) => arrow(from, to, labelOf(transition)));
}

function arrow(from: string, to: string, label: string): string {
  return label === "" ? `${from} --> ${to}` : `${from} --> ${to}: ${plain(label)}`;
}

function idOf(node: AnyStateNode): string {
  return node.parent ? node.path.join("_").replace(/\W/g, "_") : "together";
}

/** Mermaid gives these characters a meaning. */
function plain(text: string): string {
  return text.replace(/[:;"<>{}\n]/g, " ");
}

function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
