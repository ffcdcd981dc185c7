// Faults in a YAML document's shape. The library finds them too, but slowly or without a place.
import type * as Yaml from "yaml";
import { quote } from "../errors.js";

const DEEPEST = 32;

export const TOO_DEEP = `it is nested more than ${DEEPEST} levels deep`;

/** The library counts what aliases expand to against this. */
export const MOST_ALIASES = 100;

export interface Fault {
  readonly offset: number;
  readonly reason: string;
}

export function faultInStructure(yaml: typeof Yaml, document: Yaml.Document): Fault | undefined {
  const { isAlias, isCollection, isMap, isNode, isScalar, visit } = yaml;
  const anchors = new Map<string, unknown>();
  let fault: Fault | undefined;
  const found = (node: unknown, reason: string): symbol => {
    fault = { offset: (isNode(node) && node.range?.[0]) || 0, reason };
    return visit.BREAK;
  };
  visit(document, {
    Node(_, node, above) {
      if (above.filter(isCollection).length > DEEPEST) return found(node, TOO_DEEP);
      if (node.anchor) anchors.set(node.anchor, node);
      if (isAlias(node)) {
        const target = anchors.get(node.source);
        if (!target)
          return found(node, `the alias *${node.source} has no &${node.source} above it`);
        if (above.some((each) => each === target))
          return found(node, `the alias *${node.source} is inside the value that it stands for`);
      }
      const seen = new Set<unknown>();
      for (const { key } of isMap(node) ? node.items : []) {
        if (!isScalar(key)) continue;
        if (seen.has(key.value)) return found(key, `${quote(key.value)} is set twice`);
        seen.add(key.value);
      }
      return undefined;
    },
  });
  return fault;
}
