import type { RunData } from "../../../studies/page-data/data.js";
import { coreKeys } from "./core-keys.js";
import { button, html, onWidth } from "./dom.js";
import { legendOf } from "./marks.js";
import { whole } from "./numbers.js";
import { stateStrip } from "./state-strip.js";
import { statechart } from "./statechart.js";
import { rangeFor, timeChart } from "./time-chart.js";
import { axisPlot, type Position } from "./time-plot.js";
import type { RunView } from "./view.js";
import { why } from "./why.js";

/** `peers` are the runs on its time axis. */
export function runSection(view: RunView, index: number, peers: readonly RunData[]): HTMLElement {
  const { name, summary, about, track, notes } = view.run;
  const hasCharts = track.moments.length > 0 && track.charts.length > 0;
  const drawn = view.run.statechart && statechart(view, view.run.statechart);
  const ownNotes = notes.filter(
    (note) => !peers.every((peer) => peers.length > 1 && peer.notes.includes(note)),
  );
  return html(
    "section",
    { id: `run${index}`, "aria-label": name },
    html("h2", {}, name, " ", html("small", {}, summary)),
    about && html("p", { class: "about" }, about),
    ...ownNotes.map((note) => html("p", { class: "small" }, note)),
    hasCharts
      ? html("div", { class: "run" }, timeline(view, peers), why(view), drawn)
      : html("p", {}, "Its log has nothing to draw."),
  );
}

function timeline(view: RunView, peers: readonly RunData[]): HTMLElement {
  const { axis, run } = view;
  const { charts, lanes } = run.track;
  const at = (i: number): Position => (i === 0 ? "first" : "other");
  const parts = charts.map((chart, i) => {
    const alike = peers.flatMap(({ track }) => track.charts.filter(({ id }) => id === chart.id));
    return timeChart(view, chart, rangeFor(chart, alike), at(i));
  });
  if (lanes.length > 0) parts.push(stateStrip(view, at(parts.length)));
  parts.push(axisPlot(view));

  const label = `Charts of ${run.name}. The arrow keys choose an epoch, plus and minus zoom, and 0 shows all`;
  const stack = html(
    "div",
    { class: "stack", tabindex: 0, role: "group", "aria-label": label },
    ...parts.map(({ element }) => element),
  );
  onWidth(stack, (width) => {
    for (const { plot } of parts) plot.resize(width);
  });
  const zoom = (factor: number) => (): void => axis.zoom(factor);
  const zooming = html(
    "span",
    { class: "zooming" },
    button("+", "Zoom in", zoom(2)),
    button("−", "Zoom out", zoom(0.5)),
    button("All", "Show the whole run", zoom(0)),
  );
  return html(
    "div",
    { class: "timeline" },
    html("div", { class: "toolbar" }, coreKeys(run.cores), zooming),
    stack,
    html("p", { class: "small" }, hint(run)),
  );
}

function hint({ track }: RunData): string {
  return [
    "Click or use ← → to choose an epoch. Drag to zoom, and double-click to see all.",
    track.warmupUntil > 0 && "The pale part is warm-up.",
    ...legendOf(track),
    track.epochsEach > 1 &&
      `Each step has the least and the greatest value of ${whole(track.epochsEach)} epochs.`,
  ]
    .filter(Boolean)
    .join(" ");
}
