import type {
  ArrowData,
  NodeData,
  Point,
  RegionData,
  StatechartData,
} from "../../../studies/page-data/data.js";
import { PAPER, stateColour, type Theme } from "./colours.js";
import { html, svg } from "./dom.js";
import { arrowLines, CHARACTER, FONT_SIZE, LINE, loopLine } from "./metrics.js";
import { panel } from "./panel.js";
import { stateNames } from "./state-strip.js";
import { type RunView, theme } from "./view.js";

/** A statechart with a region for each core has many alike. */
const MOST_OPEN = 4;

interface Look {
  readonly theme: Theme;
  readonly arrows: readonly ArrowData[];
  readonly states: readonly string[];
  /** The arrows of the chosen epoch. */
  readonly taken: readonly number[];
}

export function statechart(view: RunView, { regions, arrows }: StatechartData): HTMLElement {
  const states = stateNames(view);
  const panels = (some: readonly RegionData[]): HTMLElement =>
    html(
      "div",
      { class: "regions" },
      ...some.map((region) => regionPanel(view, region, { arrows, states })),
    );
  const rest = html(
    "details",
    {},
    html("summary", {}, `${regions.length - MOST_OPEN} more regions`),
  );
  rest.addEventListener("toggle", () => rest.append(panels(regions.slice(MOST_OPEN))), {
    once: true,
  });
  return html(
    "div",
    { class: "statechart" },
    panels(regions.slice(0, MOST_OPEN)),
    regions.length > MOST_OPEN && rest,
    html(
      "p",
      { class: "small" },
      "Each state has its share of the time, and each transition how often it was taken. Those of the chosen epoch stand out.",
    ),
  );
}

function regionPanel(
  { run, chosen }: RunView,
  region: RegionData,
  look: Pick<Look, "arrows" | "states">,
): HTMLElement {
  const body = html("div", {
    class: "scrolls",
    tabindex: 0,
    style: `--natural:${region.size[0]}px`,
  });
  const draw = (): void => {
    const taken = run.track.moments[chosen.value]?.decision?.arrows ?? [];
    body.replaceChildren(drawRegion(region, { ...look, theme: theme.value, taken }));
  };
  theme.watch(draw);
  chosen.follow(draw);
  const states = region.nodes.filter(({ kind }) => kind === "state");
  const drawn = [
    ...region.edges.map(({ arrow }) => arrow),
    ...region.nodes.flatMap(({ loops }) => loops),
  ];
  const arrows = look.arrows.filter((_, place) => drawn.includes(place));
  return panel("Statechart", [region.name], body, {
    name: () => `${run.name}-statechart${region.name && `-${region.name}`}`,
    picture: () => drawRegion(region, { ...look, theme: PAPER, taken: [] }),
    rows: () => [
      ["state", "time_percent", "to", "transition", "count"],
      ...states.map(({ name, share }) => [name, 100 * share, null, null, null]),
      ...arrows.map(({ from, to, label, count }) => [from, null, to, label, count]),
    ],
  });
}

function drawRegion(
  { name, size: [width, height], nodes, edges }: RegionData,
  look: Look,
): SVGSVGElement {
  const font = {
    "font-family": "Menlo, Consolas, 'DejaVu Sans Mono', monospace",
    "font-size": FONT_SIZE,
  };
  const states = nodes
    .filter(({ kind }) => kind === "state")
    .map((node) => `${node.name} ${shareText(node)}`);
  return svg(
    "svg",
    {
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      ...font,
      role: "img",
      "aria-label": `Statechart ${name}: ${states.join(", ")}`,
    },
    ...edges.map(({ arrow, path }) => drawArrow(path, inkOf(arrow, look))),
    ...edges.flatMap(({ arrow, label }) => (arrow < 0 ? [] : drawLabel(arrow, label, look))),
    ...nodes.map((node) => drawNode(node, look)),
  );
}

interface Ink {
  readonly colour: string;
  readonly isTaken: boolean;
  readonly isUnused: boolean;
}

function inkOf(arrow: number, { theme: { accent, muted, text }, arrows, taken }: Look): Ink {
  const [isTaken, isUnused] = [taken.includes(arrow), arrows[arrow]?.count === 0];
  return { colour: isTaken ? accent : isUnused ? muted : text, isTaken, isUnused };
}

/** Through the midpoints between the layout's points, which rounds its corners. */
function drawArrow(points: readonly Point[], { colour, isTaken, isUnused }: Ink): SVGElement {
  const [first, before, last] = [points[0], points[points.length - 2], points[points.length - 1]];
  const bends = points.slice(1, -1).map(([x, y], i) => {
    const next = points[i + 2];
    return `Q${x} ${y} ${next === last ? last.join(" ") : `${(x + next[0]) / 2} ${(y + next[1]) / 2}`}`;
  });
  const angle = (Math.atan2(last[1] - before[1], last[0] - before[0]) * 180) / Math.PI;
  return svg(
    "g",
    {},
    svg("path", {
      d: `M${first.join(" ")}${bends.join("")}L${last.join(" ")}`,
      fill: "none",
      stroke: colour,
      "stroke-width": isTaken ? 2.4 : 1.1,
      "stroke-dasharray": isUnused && "3 3",
    }),
    svg("path", {
      d: "M0 0L-8 -4V4z",
      fill: colour,
      transform: `translate(${last.join(" ")}) rotate(${angle.toFixed(1)})`,
    }),
  );
}

function drawLabel(arrow: number, [x, y]: Point, look: Look): SVGElement[] {
  const lines = arrowLines(look.arrows[arrow]);
  const [width, height] = [
    CHARACTER * Math.max(...lines.map(({ length }) => length)) + 4,
    LINE * lines.length,
  ];
  return [
    svg("rect", { x: x - width / 2, y: y - height / 2, width, height, fill: look.theme.ground }),
    ...lines.map((text, i) =>
      svg(
        "text",
        {
          x,
          y: y - height / 2 + LINE * i + 11,
          "text-anchor": "middle",
          ...lettering(inkOf(arrow, look)),
        },
        text,
      ),
    ),
  ];
}

function lettering({ colour, isTaken }: Ink): Record<string, string> {
  return { fill: colour, "font-weight": isTaken ? "bold" : "normal" };
}

function shareText({ share }: NodeData): string {
  return `${share > 0 && share < 0.0005 ? "<0.1" : (100 * share).toFixed(1)}%`;
}

function drawNode(node: NodeData, look: Look): SVGElement {
  const {
    kind,
    name,
    at,
    size: [width, height],
    share,
    loops,
  } = node;
  const { text, muted, ground, grid } = look.theme;
  if (kind === "start") return svg("circle", { cx: at[0], cy: at[1], r: 5, fill: text });
  const isState = kind === "state";
  const bar = { x: 10, y: 22, height: 4, rx: 2 };
  return svg(
    "g",
    { transform: `translate(${at[0] - width / 2} ${at[1] - height / 2})` },
    svg("rect", {
      width,
      height,
      rx: 7,
      fill: ground,
      stroke: share > 0 ? text : muted,
      "stroke-dasharray": !isState && "4 3",
    }),
    svg(
      "text",
      {
        x: 10,
        y: isState ? 17 : 20,
        fill: isState ? text : muted,
        "font-weight": isState && "bold",
      },
      name,
    ),
    isState &&
      svg("text", { x: width - 10, y: 17, fill: text, "text-anchor": "end" }, shareText(node)),
    isState && svg("rect", { ...bar, width: width - 20, fill: grid }),
    isState &&
      svg("rect", {
        ...bar,
        width: share * (width - 20),
        fill: stateColour(look.states.indexOf(name)),
      }),
    ...loops.map((arrow, i) =>
      svg(
        "text",
        { x: 10, y: 26 + LINE * (i + 1), ...lettering(inkOf(arrow, look)) },
        loopLine(look.arrows[arrow]),
      ),
    ),
  );
}
