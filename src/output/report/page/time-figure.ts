import type { Cell } from "../../../base/text/text-cell.js";
import type { Values } from "../../../studies/page-data/data.js";
import { coreColour, PAPER } from "./colours.js";
import { svg } from "./dom.js";
import { type Axis, drawFigure, type Figure, type Frame } from "./figure.js";
import { MOST_MARK_LINES, shapeOf } from "./marks.js";
import { PAPER_WIDTH } from "./panel.js";
import type { RunView } from "./view.js";

/** A time chart as it is saved: the part that is in view, with warm-up and marks. */
export function timePicture(
  view: RunView,
  figure: Omit<Figure, "x">,
  height: number,
): SVGSVGElement {
  const { axis, times, run } = view;
  const [from, to] = axis.range.value;
  const x: Axis = {
    label: axis.label,
    range: [from, Math.max(Math.min(to, times[times.length - 1]), from + (to - from) / 100)],
  };
  const marks = (frame: Frame): (SVGElement | false)[] => {
    const [bottom, top] = figure.y.range.map(frame.y);
    const [start, end] = [frame.x(0), frame.x(run.track.warmupUntil * axis.scale)];
    return [
      ...figure.marks(frame),
      end > start &&
        svg("rect", {
          x: start,
          y: top,
          width: end - start,
          height: bottom - top,
          fill: PAPER.ground,
          opacity: 0.55,
        }),
      end > start && svg("path", { d: `M${end} ${top}V${bottom}`, stroke: PAPER.text }),
      end - start > 52 && svg("text", { x: end - 4, y: top + 12, "text-anchor": "end" }, "warm-up"),
      ...run.track.marks.flatMap(([span, own]) =>
        own.flatMap(([kind, core], i) => {
          const at = frame.x(view.markAt(span, i, own.length));
          return [
            svg("path", { d: shapeOf(kind, at, top), fill: coreColour(core) }),
            run.track.marks.length <= MOST_MARK_LINES &&
              svg("path", {
                d: `M${at} ${top}V${bottom}`,
                stroke: PAPER.muted,
                "stroke-dasharray": "2 3",
              }),
          ];
        }),
      ),
    ];
  };
  return drawFigure({ ...figure, x, marks }, PAPER, [PAPER_WIDTH, height], true);
}

/** Stretches of one value, as far as they are in view. */
export function stretchesOf(
  { steps, axis }: RunView,
  values: Values,
): { from: number; to: number; value: number }[] {
  const [first, last] = axis.range.value;
  const stretches: { from: number; to: number; value: number }[] = [];
  for (const [i, value] of values.entries()) {
    const [from, to] = [Math.max(first, steps[i]), Math.min(last, steps[i + 1])];
    if (value === null || to <= from) continue;
    const before = stretches.at(-1);
    if (before?.value === value && before.to === from) before.to = to;
    else stretches.push({ from, to, value });
  }
  return stretches;
}

/** A row for each series and each span in view. Where a span has several epochs, it has their two extremes. */
export function timeRows(
  view: RunView,
  column: string,
  series: readonly { label: string; cells: readonly Cell[] }[],
  kind = "series",
): Cell[][] {
  const { times, epochsEach, epochs, isTimed } = view.run.track;
  const unit = isTimed ? "s" : "intervals";
  const isThinned = epochsEach > 1;
  const header = [
    "epoch",
    "epochs",
    `start_${unit}`,
    `end_${unit}`,
    kind,
    ...(isThinned ? [`least_${column}`, `most_${column}`] : [column]),
  ];
  const rows = times.slice(1).flatMap((end, span) =>
    (view.shows(span) ? series : []).map(({ label, cells }) => {
      const own = isThinned
        ? cells.slice(2 * span, 2 * span + 2).sort((a, b) => Number(a) - Number(b) || 0)
        : [cells[span]];
      return [
        span * epochsEach,
        Math.min(epochsEach, epochs - span * epochsEach),
        times[span],
        end,
        label,
        ...own,
      ];
    }),
  );
  return [header, ...rows];
}
