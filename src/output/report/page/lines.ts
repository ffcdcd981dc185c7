import type { Point } from "../../../studies/page-data/data.js";
import { coreColour } from "./colours.js";
import { svg } from "./dom.js";
import { type Axis, type Figure, line } from "./figure.js";
import { figurePanel, strength } from "./panel.js";

export interface Curve {
  readonly label: string;
  /** Its place in the legend, which gives its colour. */
  readonly key: number;
  readonly points: readonly Point[];
  readonly isDashed?: boolean;
}

export interface Lines {
  readonly title: string;
  /** The name of the files that the figure is saved as. */
  readonly name: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly aside?: string;
  curves(): readonly Curve[];
  /** The columns of its CSV, and a point as they have it. */
  readonly columns: readonly string[];
  cells?(point: Point): readonly number[];
}

const DASH = [5, 3];

export function linesPanel(
  chart: () => Lines,
  height = 280,
): { element: HTMLElement; draw(): void } {
  const { title, name, aside } = chart();
  const figure = (): Figure => {
    const { x, y, curves } = chart();
    return {
      title,
      x,
      y,
      keys: curves().map(({ label, key, isDashed }) => ({
        label,
        colour: coreColour(key),
        dash: isDashed ? DASH : undefined,
      })),
      marks: (frame) =>
        curves().map(({ label, key, points, isDashed }) =>
          svg(
            "path",
            {
              // A lone point shows as the round cap of a line of no length.
              d: line(points.length === 1 ? [...points, ...points] : points, frame),
              fill: "none",
              stroke: coreColour(key),
              "stroke-width": points.length === 1 ? 7 : 2,
              "stroke-linecap": "round",
              "stroke-linejoin": "round",
              "stroke-dasharray": isDashed && DASH.join(" "),
              opacity: strength(key),
            },
            svg("title", {}, label),
          ),
        ),
    };
  };
  const rows = () => {
    const { columns, curves, cells = (point) => point } = chart();
    return [
      columns,
      ...curves().flatMap(({ label, points }) => points.map((point) => [label, ...cells(point)])),
    ];
  };
  return figurePanel(title, height, { name, figure, rows }, aside ? [aside] : []);
}
