import type { Cell } from "../../../base/text/text-cell.js";
import type { Point } from "../../../studies/page-data/data.js";
import { coreColour, PAPER } from "./colours.js";
import { html, svg, swatch } from "./dom.js";
import type { Frame } from "./figure.js";
import { type Axis, type Figure, line } from "./figure.js";
import type { Range } from "./numbers.js";
import { figurePanel } from "./panel.js";
import { strength } from "./view.js";

export interface Curve {
  readonly label: string;
  /** Its place in the legend, which gives its colour. */
  readonly key: number;
  readonly points: readonly Point[];
  readonly isDashed?: boolean;
  /** The core that it belongs to, if any. */
  readonly core?: string;
  /** For each point that has one: the ends of its interval. */
  readonly intervals?: readonly (Range | undefined)[];
  /** The places of the points that get a dot. */
  readonly dots?: readonly number[];
  /** For a click near one of its points, by its place. */
  choose?(point: number): void;
}

export interface Lines {
  readonly title: string;
  /** The name of the files that the figure is saved as. */
  readonly name: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly aside?: string;
  curves(): readonly Curve[];
  /** Where an upright line stands, on the screen. */
  readonly marker?: number;
  /** The columns of its CSV, and a point as they have it. */
  readonly columns: readonly string[];
  cells?(point: Point): readonly Cell[];
}

const DASH = [5, 3];

export function linesPanel(
  chart: () => Lines,
  height = 280,
  controls: readonly Node[] = [],
): { element: HTMLElement; draw(): void } {
  const { title, aside } = chart();
  const figure = (): Figure => {
    const { x, y, curves, marker } = chart();
    const cores = curves().flatMap(({ core }) => core ?? []);
    return {
      title,
      x,
      y,
      keys: curves().map(({ label, key, isDashed }) => ({
        label,
        colour: coreColour(key),
        dash: isDashed ? DASH : undefined,
      })),
      marks: (frame) => [
        marker !== undefined &&
          frame.theme !== PAPER &&
          svg("path", { d: `M${frame.x(marker)} 0V${height}`, stroke: frame.theme.muted }),
        ...curves().flatMap((curve) => marksOf(curve, frame, strength(curve.core ?? "", cores))),
        frame.theme !== PAPER &&
          curves().some(({ choose }) => choose) &&
          clickArea(curves(), frame),
      ],
    };
  };
  const rows = (): (readonly Cell[])[] => {
    const { columns, curves, cells = (point) => point } = chart();
    return [
      columns,
      ...curves().flatMap(({ label, points, intervals }) =>
        points.map((point, i) => [
          label,
          ...cells(point),
          ...(intervals ? (intervals[i] ?? [null, null]) : []),
        ]),
      ),
    ];
  };
  const source = { name: () => chart().name, figure, rows };
  return figurePanel(title, height, source, [...controls, ...(aside ? [aside] : [])]);
}

function marksOf(curve: Curve, frame: Frame, opacity: number): SVGElement[] {
  const { label, key, points, isDashed, intervals = [], dots = [] } = curve;
  const look = { stroke: coreColour(key), opacity };
  // A little apart, or the intervals of several curves would hide each other.
  const shift = intervals.length > 0 ? 3 * (key % 5) - 6 : 0;
  const whiskers = intervals.flatMap((ends, i) => {
    if (!ends) return [];
    const [x, [low, high]] = [frame.x(points[i][0]) + shift, ends.map(frame.y)];
    return svg("path", { ...look, d: `M${x} ${low}V${high}m-3 0h6M${x - 3} ${low}h6` });
  });
  const path = svg(
    "path",
    {
      ...look,
      // A lone point shows as the round cap of a line of no length.
      d: line(points.length === 1 ? [...points, ...points] : points, frame),
      fill: "none",
      "stroke-width": points.length === 1 ? 7 : 2,
      "stroke-linecap": "round",
      "stroke-linejoin": "round",
      "stroke-dasharray": isDashed && DASH.join(" "),
    },
    svg("title", {}, label),
  );
  const marked = dots.map((i) =>
    svg("circle", {
      cx: frame.x(points[i][0]),
      cy: frame.y(points[i][1]),
      r: 3.2,
      fill: look.stroke,
      opacity,
    }),
  );
  return [...whiskers, path, ...marked];
}

/** Covers the chart, and passes a click on to the nearest point. */
function clickArea(curves: readonly Curve[], { x, y }: Frame): SVGElement {
  const size = { width: "100%", height: "100%" };
  const area = svg("rect", { ...size, fill: "none", "pointer-events": "all", cursor: "pointer" });
  area.addEventListener("click", ({ clientX, clientY }) => {
    const { left = 0, top = 0 } = area.ownerSVGElement?.getBoundingClientRect() ?? {};
    const targets = curves.flatMap(({ points, choose }) =>
      points.flatMap(([a, b], i) => {
        const distance = Math.hypot(x(a) + left - clientX, y(b) + top - clientY);
        return choose ? { distance, choose: () => choose(i) } : [];
      }),
    );
    targets.reduce((near, other) => (other.distance < near.distance ? other : near)).choose();
  });
  return area;
}

/** The legend of such a chart on the screen. */
export function curveKeys(curves: readonly Curve[]): HTMLElement {
  const keys = curves.map(({ label, key }) =>
    html("span", { class: "core" }, swatch(coreColour(key)), label),
  );
  return html("p", { class: "keys spaced" }, ...keys);
}
