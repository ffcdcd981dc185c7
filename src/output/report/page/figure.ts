import type { Point } from "../../../studies/page-data/data.js";
import type { Theme } from "./colours.js";
import { svg } from "./dom.js";
import { type Range, ticksIn, tickText } from "./numbers.js";

export interface Axis {
  readonly label: string;
  readonly range: Range;
  /** Round numbers unless given. */
  readonly ticks?: readonly (readonly [at: number, text: string])[];
  readonly areWhole?: boolean;
  readonly hasGrid?: boolean;
  /** For names along the bottom, which would not fit side by side. */
  readonly isSlanted?: boolean;
}

/** From a chart's values to pixels. */
export interface Frame {
  readonly theme: Theme;
  x(value: number): number;
  y(value: number): number;
}

export interface Key {
  readonly label: string;
  readonly colour: string;
  readonly dash?: readonly number[];
  /** A round mark, in place of a line or a box. */
  readonly dot?: "hollow" | "solid";
}

/** A chart in SVG, on the screen or to be saved. */
export interface Figure {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  /** A saved figure has these above it. On the screen, the page has them. */
  readonly keys: readonly Key[];
  marks(frame: Frame): (SVGElement | false)[];
}

const FONT = "Helvetica, Arial, sans-serif";
export const HATCH = "url(#hatch)";

/** A mean, in pixels. No text can be measured before it is drawn. */
export const CHARACTER = 6.4;

const MARGIN = { top: 8, right: 12, bottom: 36 };
const KEY_LINE = 16;

let clips = 0;

export function drawFigure(
  figure: Figure,
  theme: Theme,
  [width, height]: Point,
  withKeys: boolean,
): SVGSVGElement {
  const keys = keysOf(withKeys ? figure.keys : [], width, theme);
  const longest = Math.max(0, ...(figure.x.ticks ?? []).map(([, text]) => text.length));
  // A name slants down to the left at 45 degrees, so it takes that much room both ways.
  const slant = figure.x.isSlanted ? 0.71 * CHARACTER * longest : 0;
  const [top, right, bottom] = [
    keys.height + MARGIN.top,
    width - MARGIN.right,
    keys.height + height - MARGIN.bottom - slant,
  ];
  const yTicks = ticksOf(figure.y, (bottom - top) / 32);
  const left = Math.max(
    slant,
    26 + CHARACTER * Math.max(2, ...yTicks.map(([, text]) => text.length)),
  );
  const along =
    ([least, most]: Range, from: number, to: number) =>
    (value: number): number =>
      Math.round(100 * (from + ((value - least) / (most - least)) * (to - from))) / 100;
  const frame = {
    theme,
    x: along(figure.x.range, left, right),
    y: along(figure.y.range, bottom, top),
  };
  const text = (
    x: number,
    y: number,
    anchor: string,
    content: string,
    transform?: string,
  ): SVGElement =>
    svg("text", { x, y, "text-anchor": anchor, fill: theme.text, transform }, content);
  const clip = `clip${clips++}`;
  const size = { width, height: keys.height + height };
  return svg(
    "svg",
    {
      ...size,
      viewBox: `0 0 ${size.width} ${size.height}`,
      "font-family": FONT,
      "font-size": 11,
      role: "img",
      "aria-label": figure.title,
    },
    svg(
      "defs",
      {},
      svg(
        "clipPath",
        { id: clip },
        svg("rect", { x: left, y: top - 6, width: right - left + 6, height: bottom - top + 12 }),
      ),
      withKeys &&
        svg(
          "pattern",
          { id: "hatch", width: 6, height: 6, patternUnits: "userSpaceOnUse" },
          svg("path", { d: "M0 6L6 0", stroke: theme.muted }),
        ),
    ),
    ...keys.marks,
    ...yTicks.flatMap(([at, label]) => [
      (figure.y.hasGrid ?? true) &&
        svg("path", { d: `M${left} ${frame.y(at)}H${right}`, stroke: theme.grid }),
      text(left - 6, frame.y(at) + 4, "end", label),
    ]),
    svg("g", { "clip-path": `url(#${clip})` }, ...figure.marks(frame)),
    svg("path", { d: `M${left} ${top}V${bottom}H${right}`, stroke: theme.muted, fill: "none" }),
    ...ticksOf(figure.x, (right - left) / (figure.x.areWhole ? 30 : 60)).flatMap(([at, label]) => [
      svg("path", { d: `M${frame.x(at)} ${bottom}v4`, stroke: theme.muted }),
      slant > 0
        ? text(0, 0, "end", label, `translate(${frame.x(at) + 3} ${bottom + 13}) rotate(-45)`)
        : text(frame.x(at), bottom + 16, "middle", label),
    ]),
    text((left + right) / 2, bottom + slant + 32, "middle", figure.x.label),
    text(-(top + bottom) / 2, 12, "middle", figure.y.label, "rotate(-90)"),
  );
}

function ticksOf({ ticks, range, areWhole }: Axis, count: number): NonNullable<Axis["ticks"]> {
  return ticks ?? ticksIn(range, Math.max(2, count), areWhole).map((at) => [at, tickText(at)]);
}

function keysOf(
  keys: readonly Key[],
  width: number,
  theme: Theme,
): { marks: SVGElement[]; height: number } {
  let [x, y] = [8, 0];
  const marks = keys.flatMap(({ label, colour, dash, dot }) => {
    const length = 32 + CHARACTER * label.length;
    if (x > 8 && x + length > width) [x, y] = [8, y + KEY_LINE];
    const sample = dot
      ? svg("circle", { cx: x + 10, cy: y + 8.5, ...dotLook(dot, colour, theme) })
      : dash
        ? svg("path", {
            d: `M${x} ${y + 9}h16`,
            stroke: colour,
            "stroke-width": 2,
            "stroke-dasharray": dash.join(" "),
          })
        : svg("rect", { x, y: y + 4, width: 16, height: 9, fill: colour });
    x += length;
    return [sample, svg("text", { x: x - length + 20, y: y + 12, fill: theme.text }, label)];
  });
  return { marks, height: keys.length > 0 ? y + KEY_LINE + 2 : 0 };
}

export function dotLook(
  dot: Key["dot"],
  colour: string,
  theme: Theme,
): Record<string, string | number> {
  const isHollow = dot === "hollow";
  return {
    r: isHollow ? 5.5 : 3.2,
    fill: isHollow ? theme.ground : colour,
    stroke: colour,
    "stroke-width": 1.5,
  };
}

export function line(points: readonly Point[], { x, y }: Frame): string {
  return points.map(([a, b], i) => `${i === 0 ? "M" : "L"}${x(a)} ${y(b)}`).join("");
}

export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, Math.max(1, length - 1))}…` : text;
}
