import type { AnyStateMachine, AnyStateNode, AnyTransitionDefinition } from "xstate";
import { descendants } from "./statechart.js";

/** A Mermaid state diagram, with each transition labelled `event [guard] / actions`. */
export function toMermaid({ root }: AnyStateMachine): string {
  const transitions = descendants(root).flatMap((node) =>
    [...[...node.transitions.values()].flat(), ...(node.always ?? [])].flatMap(arrows),
  );
  return ["stateDiagram-v2", ...indent([...inside(root), ...transitions])].join("\n");
}

/** The states within a node, and which of them it starts in. */
function inside(node: AnyStateNode): string[] {
  const children = Object.values(node.states);
  if (node.type === "parallel") {
    const regions = children.flatMap((child, i) => [...(i > 0 ? ["--"] : []), ...declare(child)]);
    return node.parent ? regions : [`state ${idOf(node)} {`, ...indent(regions), "}"];
  }
  const actions = node.parent ? "" : effects([...node.entry, ...node.initial.actions]);
  const starts = node.initial.target.map((first) => arrow("[*]", idOf(first), actions));
  return [...starts, ...children.flatMap(declare)];
}

function declare(node: AnyStateNode): string[] {
  const id = idOf(node);
  const title = id === node.key ? [] : [`state "${plain(node.key)}" as ${id}`];
  if (Object.keys(node.states).length > 0) {
    return [...title, `state ${id} {`, ...indent(inside(node)), "}"];
  }
  if (node.entry.length === 0) return title;
  return [`${id}: ${plain(node.key)}`, `${id}: entry ${effects(node.entry)}`];
}

function arrows({ source, target, eventType, guard, actions }: AnyTransitionDefinition): string[] {
  const label = [eventType, guard ? `[${nameOf(guard)}]` : "", effects(actions)];
  const text = label.filter((part) => part !== "").join(" ");
  return (target ?? [source]).map((to) => arrow(idOf(source), idOf(to), text));
}

function arrow(from: string, to: string, label: string): string {
  return label === "" ? `${from} --> ${to}` : `${from} --> ${to}: ${plain(label)}`;
}

function effects(actions: readonly unknown[]): string {
  return actions.length === 0 ? "" : `/ ${actions.map(nameOf).join(", ")}`;
}

/** A guard or action is a name, an object with a type, or a function. */
function nameOf(item: unknown): string {
  if (typeof item === "string") return item;
  if (typeof item === "function") return item.name || "inline";
  return typeof item === "object" && item && "type" in item ? String(item.type) : "inline";
}

function idOf(node: AnyStateNode): string {
  return node.parent ? node.path.join("_").replace(/\W/g, "_") : "anywhere";
}

/** Mermaid gives these characters a meaning. */
function plain(text: string): string {
  return text.replace(/[:;"<>{}\n]/g, " ");
}

function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
