import { Graph, layout } from "@dagrejs/dagre";
import { sum } from "../../../hw/contract/counts.js";
import type { ArrowData, NodeData, Point, RegionData } from "../../studies/page-data/data.js";
import { arrowLines, CHARACTER, LINE, loopLine } from "./page/metrics.js";
import type { Region } from "./regions.js";

/** An arrow between two of a region's states. */
export interface Link {
  readonly from: number | "anywhere";
  readonly to: number | "anywhere";
  readonly arrow: number;
}

/** With more states, a row of them would not fit a page. */
const MOST_IN_A_ROW = 4;

/** Arrows that stay in a state are listed in its box, as internal transitions are. */
export function layOut(
  region: Region,
  start: number,
  links: readonly Link[],
  arrows: readonly ArrowData[],
): RegionData {
  const { name, states, time } = region;
  const graph = new Graph({ multigraph: true });
  const rankdir = states.length > MOST_IN_A_ROW ? "TB" : "LR";
  graph.setGraph({ rankdir, nodesep: 22, edgesep: 14, ranksep: 26, marginx: 6, marginy: 6 });
  const loopsAt = (id: Link["from"]): number[] =>
    links.filter(({ from, to }) => from === id && to === id).map(({ arrow }) => arrow);
  const box = (
    kind: NodeData["kind"],
    title: string,
    id: Link["from"],
    share: number,
  ): [string, Omit<NodeData, "at">] => {
    const loops = loopsAt(id);
    const size = sizeOf(
      [`${title} 100.0%  `, ...loops.map((arrow) => loopLine(arrows[arrow]))],
      24,
      18,
    );
    return [String(id), { kind, name: title, size, share, loops }];
  };
  const total = sum(states.map((_, i) => time[i] ?? 0));
  const nodes = new Map<string, Omit<NodeData, "at">>([
    ["start", { kind: "start", name: "", size: [10, 10], share: 0, loops: [] }],
    ...states.map((state, i) => box("state", state, i, total > 0 ? (time[i] ?? 0) / total : 0)),
    ...(links.some(({ from }) => from === "anywhere")
      ? [box("anywhere", "anywhere", "anywhere", 0)]
      : []),
  ]);
  for (const [id, { size }] of nodes) graph.setNode(id, { width: size[0], height: size[1] });

  const drawn = [
    { from: "start", to: start, arrow: -1 },
    ...links.filter(({ from, to }) => from !== to),
  ];
  const edges = drawn.map(({ from, to, arrow }) => ({
    v: String(from),
    w: String(to),
    name: String(arrow),
  }));
  for (const [i, { arrow }] of drawn.entries()) {
    const [width, height] = arrow < 0 ? [0, 0] : sizeOf(arrowLines(arrows[arrow]), 8, 4);
    graph.setEdge(edges[i], { width, height, labelpos: "c" });
  }
  layout(graph);

  const pointOf = ({ x = 0, y = 0 }: { x?: number; y?: number }): Point => [
    Math.round(x),
    Math.round(y),
  ];
  const { width: x, height: y } = graph.graph();
  return {
    name,
    size: pointOf({ x, y }),
    nodes: [...nodes].map(([id, node]) => ({ ...node, at: pointOf(graph.node(id)) })),
    edges: drawn.map(({ arrow }, i) => {
      const edge = graph.edge(edges[i]);
      return { arrow, path: (edge.points ?? []).map(pointOf), label: pointOf(edge) };
    }),
  };
}

function sizeOf(lines: readonly string[], padX: number, padY: number): Point {
  return [
    Math.ceil(CHARACTER * Math.max(...lines.map(({ length }) => length))) + padX,
    LINE * lines.length + padY,
  ];
}
