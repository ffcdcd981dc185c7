import uPlot from "uplot";
import type { ChartData, SeriesData, Values } from "../../../studies/page-data/data.js";
import { colourOf, DASHES, PAPER, paled } from "./colours.js";
import { html, svg } from "./dom.js";
import { type Frame, HATCH } from "./figure.js";
import { padded, type Range, rangeOf, short, ticksIn, tickText, whole } from "./numbers.js";
import { panel } from "./panel.js";
import { stretchesOf, timePicture, timeRows } from "./time-figure.js";
import { type Position, TimePlot } from "./time-plot.js";
import { type RunView, spotlight, strength, theme } from "./view.js";

const MOST_READ_OUT = 8;

type Strength = (series: SeriesData) => number;

/** The ends of a chart's axis. `alike` are the same chart of the runs on its time axis, so that they compare. */
export function rangeFor(chart: ChartData, alike: readonly ChartData[]): Range {
  if (chart.most) return [0, chart.most];
  const [least, most] = rangeOf(
    alike.flatMap(({ series }) => series.flatMap(({ values, tops }) => rangeOf(tops ?? values))),
  );
  // A few per cent of a frequency would not show from 0.
  return chart.id === "frequency"
    ? padded([least, most], 0.1)
    : [Math.min(0, 1.05 * least), Math.max(0, 1.05 * most) || 1];
}

export function timeChart(
  view: RunView,
  chart: ChartData,
  range: Range,
  position: Position,
): { element: HTMLElement; plot: TimePlot } {
  const { title, unit, id } = chart;
  const strengthOf: Strength = ({ label, ink }) =>
    typeof ink === "number"
      ? strength(
          label,
          chart.series.map((each) => each.label),
        )
      : 1;
  const isStack = chart.series.some(({ tops }) => tops);
  // A stack is painted from its top down, each band as far as the axis.
  const painted = isStack ? chart.series.toReversed() : chart.series;
  const [least, most] = rangeOf(chart.series.flatMap(({ values }) => rangeOf(values)));
  const isFlat = least === most && !isStack;
  const height = isFlat
    ? 36
    : isStack
      ? Math.max(150, 7 * chart.series.length)
      : typeof chart.series[0].ink === "number"
        ? 112
        : 92;
  const ticks = (isFlat ? [most] : ticksOf(chart, range, height)).map(
    (at) => [at, tickText(at)] as const,
  );
  const content = {
    height,
    range,
    ticks,
    series: painted.map((each) => seriesOf(each, range, strengthOf)),
    values: painted.map(({ tops, values }) => tops ?? values),
  };
  const plot = new TimePlot(view, content, position);

  const picture = (): SVGSVGElement => {
    const keys = chart.series.map((each) => ({
      label: each.label,
      colour: each.ink === "gated" ? HATCH : paled(colourOf(each.ink, PAPER), strengthOf(each)),
      dash: each.tops ? undefined : (DASHES[each.ink] ?? []),
    }));
    const y = {
      label: `${title.split(",")[0]} (${unit})`,
      range,
      ticks: chart.most
        ? ticksOf(chart, range, 170).map((at) => [at, tickText(at)] as const)
        : undefined,
    };
    return timePicture(
      view,
      {
        title,
        y,
        keys,
        marks: (frame) => painted.map((each) => pathOf(view, each, range, frame, strengthOf(each))),
      },
      210,
    );
  };
  const column = `${id}_${unit}`
    .toLowerCase()
    .replace("%", "percent")
    .replace("/", "_per_")
    .replace(/\W+/g, "_")
    .replace(/^(\w+)_\1$/, "$1");
  const rows = () =>
    timeRows(
      view,
      column,
      chart.series.map(({ label, values }) => ({ label, cells: values })),
    );
  const aside = [html("span", { class: "unit" }, unit), readout(view, chart, plot)];
  return {
    element: panel(title, aside, plot.element, {
      name: () => `${view.run.name}-${id}`,
      picture,
      rows,
    }),
    plot,
  };
}

/** Ways go in quarters of the cache where those are whole. */
function ticksOf({ most }: ChartData, range: Range, height: number): number[] {
  const parts = height < 100 ? 2 : 4;
  return most && most % parts === 0
    ? Array.from({ length: parts + 1 }, (_, i) => (i * most) / parts)
    : ticksIn(range, height / 26, most !== undefined);
}

function seriesOf(series: SeriesData, [, most]: Range, strengthOf: Strength): uPlot.Series {
  const { ink, tops } = series;
  const common = { paths: uPlot.paths.stepped?.({ align: 1 }), points: { show: false } };
  const colour = (): string => colourOf(ink, theme.value);
  if (ink === "gated") return { ...common, width: 0, fill: ({ ctx }) => hatch(ctx), fillTo: most };
  // A band that let light through would show those under it.
  if (tops)
    return {
      ...common,
      width: 0,
      fill: () =>
        `color-mix(in srgb, ${colour()} ${100 * strengthOf(series)}%, ${theme.value.ground})`,
      fillTo: 0,
    };
  const dash = DASHES[ink]?.map((length) => length * uPlot.pxRatio);
  return {
    ...common,
    width: 1.5,
    dash,
    stroke: () => colour() + (strengthOf(series) < 1 ? "22" : ""),
  };
}

function hatch(target: CanvasRenderingContext2D): CanvasPattern | string {
  const size = Math.round(7 * uPlot.pxRatio);
  const tile = html("canvas", { width: size, height: size });
  const context = tile.getContext("2d");
  if (context) context.strokeStyle = theme.value.muted;
  context?.stroke(new Path2D(`M0 ${size}L${size} 0`));
  return target.createPattern(tile, "repeat") ?? theme.value.grid;
}

function pathOf(
  view: RunView,
  { ink, values, tops }: SeriesData,
  [, most]: Range,
  { x, y }: Frame,
  opacity: number,
): SVGElement {
  const stretches = stretchesOf(view, tops ?? values);
  const steps = stretches.map(({ from, to, value }, i) => {
    const goesOn = tops !== undefined || stretches[i - 1]?.to === from;
    return `${goesOn ? "L" : "M"}${x(from)} ${y(value)}H${x(to)}`;
  });
  const colour = colourOf(ink, PAPER);
  if (!tops)
    return svg("path", {
      d: steps.join(""),
      fill: "none",
      stroke: colour,
      "stroke-width": 1.2,
      "stroke-dasharray": DASHES[ink]?.join(" "),
      opacity,
    });
  const base = y(ink === "gated" ? most : 0);
  return svg("path", {
    d: `M${x(stretches[0]?.from ?? 0)} ${base}${steps.join("")}V${base}z`,
    fill: ink === "gated" ? HATCH : paled(colour, opacity),
  });
}

/** The legend, with the values under the cursor or else of the chosen epoch. */
function readout(view: RunView, { series }: ChartData, { hovered }: TimePlot): HTMLElement {
  const element = html("span", { class: "readout" });
  const textOf = (values: Values, span: number): string => {
    if (view.run.track.epochsEach === 1) return short(values[span]) || "–";
    const [least, most] =
      values[2 * span] === null ? [] : rangeOf(values.slice(2 * span, 2 * span + 2));
    return least === most ? short(most) || "–" : `${short(least)}–${short(most)}`;
  };
  const show = (): void => {
    const span = hovered.value ?? view.chosen.value;
    const lit = series.filter(({ label }) => label === spotlight.value);
    const shown = series.filter(
      (each) =>
        typeof each.ink !== "number" ||
        (lit.length > 0 ? lit.includes(each) : series.length <= MOST_READ_OUT),
    );
    const { epoch } = view.run.track.moments[span];
    element.replaceChildren(
      ...shown.map(({ label, ink, values, tops }) => {
        const kind = ink === "gated" ? "hatched" : tops ? "" : DASHES[ink] ? "dashed" : "solid";
        const key = html("i", {
          class: `swatch ${kind}`,
          style: `--ink:${colourOf(ink, theme.value)}`,
        });
        return html(
          "span",
          { title: label },
          key,
          typeof ink !== "number" && `${label} `,
          html("b", {}, textOf(values, span)),
        );
      }),
      span === view.chosen.value ? "" : html("em", {}, `epoch ${whole(epoch)}, at the pointer`),
    );
  };
  for (const shared of [hovered, view.chosen, spotlight, theme]) shared.watch(show);
  show();
  return element;
}
