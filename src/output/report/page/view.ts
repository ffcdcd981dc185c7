import type { RunData } from "../../../studies/page-data/data.js";
import { screenTheme, type Theme } from "./colours.js";
import { prefixOf, type Range } from "./numbers.js";

/** A value that parts of the page follow. */
export class Shared<Value> {
  private readonly listeners: ((value: Value) => void)[] = [];

  constructor(private held: Value) {}

  get value(): Value {
    return this.held;
  }

  set value(next: Value) {
    if (next === this.held) return;
    this.held = next;
    for (const listener of this.listeners) listener(next);
  }

  watch(listener: (value: Value) => void): void {
    this.listeners.push(listener);
  }

  /** Now, and at each change. */
  follow(listener: (value: Value) => void): void {
    this.watch(listener);
    listener(this.held);
  }
}

export const theme = new Shared<Theme>(screenTheme());
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  theme.value = screenTheme();
});

/** The name of the core that stands out from the others, if one does. */
export const spotlight = new Shared<string | undefined>(undefined);

/** A core's opacity among some. Where none of those is in the spotlight, all have their full strength. */
export function strength(name: string, among: readonly string[]): number {
  const { value } = spotlight;
  return value === undefined || value === name || !among.includes(value) ? 1 : 0.15;
}

/** Runs of one mix share an axis, and so their zoom, cursor and chosen moment. Times on it are in its unit. */
export class TimeAxis {
  private static count = 0;
  readonly key = `axis${TimeAxis.count++}`;
  readonly unit: string;
  readonly label: string;
  readonly scale: number;
  readonly full: Range;
  readonly range: Shared<Range>;
  readonly moment = new Shared(0);

  constructor(runs: readonly RunData[]) {
    const end = Math.max(...runs.map(({ track: { times } }) => times[times.length - 1]));
    const { isTimed } = runs[0].track;
    const { prefix, scale } = prefixOf(isTimed ? end : 1);
    this.unit = isTimed ? `${prefix}s` : "intervals";
    this.label = `Time (${this.unit})`;
    this.scale = scale;
    this.full = [0, end * scale || 1];
    this.range = new Shared(this.full);
  }

  /** About the chosen moment. A factor above 1 zooms in. */
  zoom(factor: number): void {
    const [from, to] = this.range.value;
    this.show(this.moment.value, Math.max((to - from) / factor, this.full[1] / 1e4));
  }

  /** The chosen moment comes along, so that the keys go on from within the range. */
  zoomTo([from, to]: Range): void {
    const { moment } = this;
    this.range.value = [from, to];
    if (moment.value < from || moment.value > to) moment.value = (from + to) / 2;
  }

  /** Chooses a moment within this stretch, and pans only if none of the stretch is in view. */
  choose([start, end]: Range): void {
    const [from, to] = this.range.value;
    const isInView = end > from && start < to;
    this.moment.value = isInView
      ? (Math.max(start, from) + Math.min(end, to)) / 2
      : (start + end) / 2;
    if (!isInView) this.show(this.moment.value, to - from);
  }

  private show(centre: number, length: number): void {
    const [, end] = this.full;
    const from = Math.max(0, Math.min(end - length, centre - length / 2));
    this.range.value = length >= end ? this.full : [from, from + length];
  }
}

/** One run on the page. */
export class RunView {
  /** When each span starts, and the last ends. */
  readonly times: readonly number[];
  /** When each value of a series starts, and the last ends. */
  readonly steps: readonly number[];
  readonly chosen: Shared<number>;

  constructor(
    readonly run: RunData,
    readonly axis: TimeAxis,
  ) {
    const { times, epochsEach, moments } = run.track;
    this.times = times.map((time) => time * axis.scale);
    this.steps = this.times.flatMap((time, i, all) =>
      epochsEach > 1 && i + 1 < all.length ? [time, (time + all[i + 1]) / 2] : time,
    );
    this.chosen = new Shared(0);
    axis.moment.watch((time) => {
      this.chosen.value = this.spanAt(time) ?? moments.length - 1;
    });
  }

  /** Opens on a finding, with some epochs around it, and else on the first measured move. */
  open(): void {
    const { track, findingEpochs } = this.run;
    const { moments, epochsEach } = track;
    if (moments.length === 0) return;
    if (findingEpochs) {
      const [first, last] = findingEpochs.map((epoch) =>
        Math.min(moments.length - 1, Math.floor(epoch / epochsEach)),
      );
      const margin = Math.max(4, Math.ceil((last - first) / 4));
      const end = Math.min(moments.length, last + 1 + margin);
      this.axis.range.value = [this.times[Math.max(0, first - margin)], this.times[end]];
      this.choose(first);
      return;
    }
    const moves = moments.findIndex(
      ({ curves, warmup }) =>
        !warmup &&
        curves.some(({ cores }) => cores.some((curve) => curve?.[2] && curve[1] !== curve[2])),
    );
    // Another run on its axis has a move to show.
    if (moves < 0 && this.axis.moment.value > 0) return;
    this.choose(
      Math.max(
        moves,
        moments.findIndex(({ warmup }) => !warmup),
      ),
    );
  }

  /** A log has only the epoch of a mark, so those of one epoch are spread over it. */
  markAt(span: number, place: number, count: number): number {
    return (
      this.times[span] + ((this.times[span + 1] - this.times[span]) * (place + 1)) / (count + 1)
    );
  }

  /** Undefined after the run's end. */
  spanAt(time: number): number | undefined {
    const next = this.times.findIndex((start) => start > time);
    return next < 0 ? undefined : Math.max(0, next - 1);
  }

  choose(span: number): void {
    const own = Math.max(0, Math.min(this.run.track.moments.length - 1, span));
    this.axis.choose([this.times[own], this.times[own + 1]]);
    // An epoch of no length has no moment of its own.
    this.chosen.value = own;
  }

  /** Whether any of a span is in view. */
  shows(span: number): boolean {
    const [from, to] = this.axis.range.value;
    const [start, end] = [this.times[span], this.times[span + 1]];
    return start === end ? start >= from && start <= to : end > from && start < to;
  }
}
