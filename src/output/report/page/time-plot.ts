import uPlot from "uplot";
import { coreColour } from "./colours.js";
import { html } from "./dom.js";
import { MOST_MARK_LINES, shapeOf } from "./marks.js";
import { type Range, ticksIn, tickText } from "./numbers.js";
import { type RunView, Shared, spotlight, theme } from "./view.js";

/** What differs between the plots on one time axis. */
export interface PlotContent {
  readonly height: number;
  readonly series: readonly uPlot.Series[];
  readonly values: readonly (readonly (number | null)[])[];
  readonly range: Range;
  readonly ticks: readonly (readonly [at: number, text: string])[];
  draw?(plot: uPlot): void;
}

/** Its place in the stack: the first names the marks, and the axis is a plot of its own. */
export type Position = "first" | "other" | "axis";

/** Equal in all plots, so that their times line up. */
const GUTTER = 62;
const AXIS_HEIGHT = 42;
const FONT = "11px system-ui, sans-serif";

/** One uPlot on a run's time axis, with its zoom, cursor, chosen epoch, warm-up and marks. */
export class TimePlot {
  readonly element: HTMLElement;
  /** The span under the cursor. */
  readonly hovered = new Shared<number | undefined>(undefined);
  private plot: uPlot | undefined;
  private readonly marker = html("div", { class: "chosen" });
  private readonly height: number;

  constructor(
    private readonly view: RunView,
    private readonly content: PlotContent,
    private readonly position: Position,
  ) {
    this.height = content.height + (position === "axis" ? AXIS_HEIGHT : 0);
    this.element = html("div", { class: "drawing", style: `height:${this.height}px` });
    view.axis.range.watch(([min, max]) => this.plot?.setScale("x", { min, max }));
    view.chosen.watch(() => {
      // The legend goes over to the chosen epoch, until the pointer moves again.
      this.hovered.value = undefined;
      this.moveMarker();
    });
    for (const shared of [theme, spotlight]) shared.watch(() => this.plot?.redraw(false, true));
  }

  resize(width: number): void {
    if (this.plot) this.plot.setSize({ width, height: this.height });
    else this.plot = this.create(width);
  }

  private create(width: number): uPlot {
    const { view, content, position } = this;
    const { axis } = view;
    const isAxis = position === "axis";
    const muted = (): string => theme.value.muted;
    const grid = { stroke: (): string => theme.value.grid, width: 1 };
    const common = { stroke: muted, font: FONT, labelFont: FONT, grid, ticks: { show: false } };
    const options: uPlot.Options = {
      width,
      height: this.height,
      padding: [7, 14, isAxis ? 0 : 7, 0],
      legend: { show: false },
      cursor: {
        y: false,
        points: { show: false },
        sync: { key: axis.key },
        drag: { x: true, y: false, setScale: false, dist: 6 },
      },
      scales: {
        x: { time: false, range: () => [...axis.range.value] },
        y: { range: [...content.range] },
      },
      series: [{}, ...content.series],
      axes: [
        {
          ...common,
          size: isAxis ? AXIS_HEIGHT - 18 : 0,
          label: isAxis ? axis.label : undefined,
          labelSize: 18,
          splits: () =>
            ticksIn(axis.range.value, Math.max(2, (this.element.clientWidth - GUTTER) / 80)),
          values: (_, splits) => splits.map((at) => (isAxis ? tickText(at) : "")),
        },
        {
          ...common,
          size: GUTTER,
          splits: () => content.ticks.map(([at]) => at),
          filter: (_, splits) => splits,
          values: () => content.ticks.map(([, text]) => text),
        },
      ],
      hooks: {
        draw: [(plot) => this.drawMarks(plot)],
        setCursor: [(plot) => this.hover(plot)],
        setSelect: [(plot) => this.zoom(plot)],
      },
    };
    // A step has to have an end, so the last value comes twice.
    const values = content.values.map((each) => [...each, each.at(-1) ?? null]);
    const plot = new uPlot(options, [[...view.steps], ...values], this.element);
    plot.over.append(this.marker);
    let beforeClick = axis.moment.value;
    plot.over.addEventListener("click", ({ clientX, detail }) => {
      if (detail > 1) return;
      beforeClick = axis.moment.value;
      const time = plot.posToVal(clientX - plot.over.getBoundingClientRect().left, "x");
      if (view.spanAt(time) !== undefined) axis.moment.value = time;
    });
    plot.over.addEventListener("dblclick", () => {
      // Its first click has chosen a moment, which it was not meant to.
      axis.moment.value = beforeClick;
      axis.range.value = axis.full;
    });
    return plot;
  }

  private hover(plot: uPlot): void {
    const { left = -1 } = plot.cursor;
    this.hovered.value = left < 0 ? undefined : this.view.spanAt(plot.posToVal(left, "x"));
  }

  private zoom(plot: uPlot): void {
    const { left, width } = plot.select;
    // The others only mirror the plot that was dragged in.
    const range: Range | undefined =
      width > 0 && plot.cursor.event
        ? [plot.posToVal(left, "x"), plot.posToVal(left + width, "x")]
        : undefined;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (range) this.view.axis.zoomTo(range);
  }

  private moveMarker(): void {
    const { times, chosen, axis } = this.view;
    const [from, to] = axis.range.value;
    const [left, right] = [times[chosen.value], times[chosen.value + 1]].map((time) =>
      Math.max(0, Math.min(100, (100 * (time - from)) / (to - from))),
    );
    this.marker.hidden = left === right;
    Object.assign(this.marker.style, { left: `${left}%`, width: `${right - left}%` });
  }

  private drawMarks(plot: uPlot): void {
    const { view, position } = this;
    const { warmupUntil, marks } = view.run.track;
    const { ctx, bbox } = plot;
    const pixel = uPlot.pxRatio;
    const at = (time: number): number => plot.valToPos(time, "x", true);
    this.moveMarker();
    if (position === "axis") return;
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, 0, bbox.width, bbox.top + bbox.height);
    ctx.clip();
    ctx.setLineDash([]);
    if (warmupUntil > 0) {
      const end = at(warmupUntil * view.axis.scale);
      Object.assign(ctx, { fillStyle: theme.value.ground, globalAlpha: 0.55 });
      ctx.fillRect(bbox.left, bbox.top, end - bbox.left, bbox.height);
      Object.assign(ctx, {
        fillStyle: theme.value.text,
        globalAlpha: 1,
        font: `${11 * pixel}px system-ui, sans-serif`,
        textAlign: "right",
        textBaseline: "top",
      });
      ctx.fillRect(end, bbox.top, pixel, bbox.height);
      if (position === "first" && end - bbox.left > 56 * pixel)
        ctx.fillText("warm-up", end - 4 * pixel, bbox.top + 3 * pixel);
    }
    this.content.draw?.(plot);
    for (const [span, own] of marks) {
      for (const [i, [kind, core]] of own.entries()) {
        const x = at(view.markAt(span, i, own.length));
        Object.assign(ctx, {
          fillStyle: coreColour(core),
          strokeStyle: `${theme.value.muted}80`,
          lineWidth: pixel,
        });
        if (position === "first") ctx.fill(new Path2D(shapeOf(kind, x, bbox.top, pixel)));
        ctx.setLineDash([2 * pixel, 3 * pixel]);
        if (marks.length <= MOST_MARK_LINES)
          ctx.stroke(new Path2D(`M${x} ${bbox.top}v${bbox.height}`));
      }
    }
    ctx.restore();
  }
}

/** The time axis of a stack of plots. It stays in view while any of them is. */
export function axisPlot(view: RunView): { element: HTMLElement; plot: TimePlot } {
  const content = { height: 8, range: [0, 1], ticks: [], ...blankSeries(view) } as const;
  const plot = new TimePlot(view, content, "axis");
  return { element: html("div", { class: "axis" }, plot.element), plot };
}

/** uPlot draws nothing without a series. */
export function blankSeries({ steps }: RunView): Pick<PlotContent, "series" | "values"> {
  return {
    series: [{ show: true, points: { show: false } }],
    values: [steps.slice(1).map(() => null)],
  };
}
