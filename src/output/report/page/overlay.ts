import type { Point, SeriesData } from "../../../studies/page-data/data.js";
import { html } from "./dom.js";
import { type Curve, curveKeys, type Lines, linesPanel } from "./lines.js";
import { padded, rangeOf } from "./numbers.js";
import { stretchesOf } from "./time-figure.js";
import type { RunView, TimeAxis } from "./view.js";

const HEIGHT = 240;

/** Where a sum over the cores means something. */
const SUMMED = ["ipc", "traffic"];

interface Quantity {
  readonly title: string;
  readonly unit: string;
  /** Undefined for a run that lacks it. */
  valuesIn(view: RunView): SeriesData["values"] | undefined;
}

/** One quantity of all policies, on the time axis that they share. */
export function overlaySection(views: readonly RunView[], axis: TimeAxis): HTMLElement | undefined {
  const quantities = quantitiesOf(views);
  if (quantities.length === 0) return undefined;
  const select = html(
    "select",
    { "aria-label": "What to overlay" },
    ...quantities.map(({ title }) => html("option", {}, title)),
  );
  const chart = (): Lines => {
    const { title, unit, valuesIn } = quantities[select.selectedIndex];
    const curves = views.flatMap((view, key): Curve[] => {
      const values = valuesIn(view);
      const points = stretchesOf(view, values ?? []).flatMap(({ from, to, value }): Point[] => [
        [from, value],
        [to, value],
      ]);
      const choose = (point: number): void => {
        const start = point - (point % 2);
        axis.choose([points[start][0], points[start + 1][0]]);
      };
      return points.length > 0 ? [{ label: view.run.name, key, points, choose }] : [];
    });
    const heights = curves.flatMap(({ points }) => points.map(([, y]) => y));
    return {
      title: "All policies",
      name: `policies-${title}`,
      x: { label: axis.label, range: axis.range.value },
      y: { label: `${title.split(",")[0]} (${unit})`, range: padded(rangeOf(heights), 0.05) },
      curves: () => curves,
      marker: axis.moment.value,
      columns: ["policy", `time_${axis.unit}`, title],
    };
  };
  const { element, draw } = linesPanel(chart, HEIGHT, [select]);
  select.addEventListener("change", draw);
  axis.range.watch(draw);
  axis.moment.watch(draw);
  return html(
    "section",
    { "aria-label": "Overlay" },
    html("h2", {}, "Over time"),
    curveKeys(views.map(({ run }, key) => ({ label: run.name, key, points: [] }))),
    element,
  );
}

/** Those that at least two runs have, the sum of the IPCs first. */
function quantitiesOf(views: readonly RunView[]): Quantity[] {
  const seriesIn = ({ run }: RunView, id: string): readonly SeriesData[] =>
    run.track.charts.find((chart) => chart.id === id)?.series ?? [];
  const charts = new Map(views.flatMap(({ run }) => run.track.charts).map((own) => [own.id, own]));
  const sums = [...charts.values()].filter(({ id }) => SUMMED.includes(id));
  const all = [
    ...sums.map(
      ({ id, title, unit }): Quantity => ({
        title: `${title}, all cores`,
        unit,
        valuesIn: (view) => sumOf(seriesIn(view, id)),
      }),
    ),
    ...[...charts.values()].flatMap(({ id, title, unit, series }) =>
      series.map(
        ({ label }): Quantity => ({
          title: `${id === "ways" ? "LLC ways" : title}, ${label}`,
          unit,
          valuesIn: (view) => seriesIn(view, id).find((own) => own.label === label)?.values,
        }),
      ),
    ),
  ];
  return all.filter(({ valuesIn }) => views.filter(valuesIn).length > 1);
}

function sumOf(series: readonly SeriesData[]): SeriesData["values"] | undefined {
  return series
    .at(0)
    ?.values.map((_, i) => series.reduce((total, { values }) => total + (values[i] ?? 0), 0));
}
