import type { Observation } from "../../../hw/contract/observation.js";
import type { Sample } from "../../../hw/contract/sample.js";
import { toDigits } from "../../base/settings/quantities.js";
import { changeBetween } from "../../loop/change.js";
import type { ChartData, Lane, Mark, TrackData } from "../../studies/page-data/data.js";
import type { Chart } from "./chart.js";
import { withCoreNames } from "./core-names.js";
import { Extremes } from "./extremes.js";
import { type ArrowsOf, momentOf } from "./moment.js";
import type { Region } from "./regions.js";
import type { Turn } from "./turn.js";

/** About two for each pixel of a chart. */
const MOST_SPANS = 2048;
const FEWEST_SPANS = 32;

/** Gathers what the charts show of one run, in flat memory. */
export class Track {
  private readonly thinning: Extremes<Turn>;
  private readonly values: Float64Array;
  /** Where each chart's series start among the values. The lanes follow them. */
  private readonly offsets: number[] = [];
  private readonly lanesAt: number;
  private epochs = 0;
  private end = 0;
  private warmupUntil = 0;
  private before: Sample | undefined;

  constructor(
    private readonly charts: readonly Chart[],
    private readonly regions: readonly Region[],
    private readonly isTimed: boolean,
    private readonly cores: readonly string[],
  ) {
    let at = 0;
    for (const { series, isStack } of charts) {
      this.offsets.push(at);
      at += series.length * (isStack ? 2 : 1);
    }
    this.lanesAt = at;
    this.values = new Float64Array(at + regions.length);
    // A page would have no room for more.
    this.thinning = new Extremes(
      MOST_SPANS / 2 ** Math.max(0, Math.ceil(Math.log2(cores.length / 8))),
    );
  }

  /** When the next epoch starts. */
  get now(): number {
    return this.end;
  }

  add(turn: Turn): void {
    const { values } = this;
    const { epoch, seconds = 0 } = turn.interval;
    const length = this.isTimed ? seconds : 1;
    for (const [i, chart] of this.charts.entries()) this.read(chart, this.offsets[i], turn);
    for (const [i, region] of this.regions.entries()) {
      values[this.lanesAt + i] = region.spend(turn.control?.from ?? "", length);
    }
    const change = epoch && turn.control && changeBetween(epoch.sample, turn.control.next);
    // A span shows its largest reconfiguration, or else a change of state.
    const interest =
      (change?.isAny ? 2 + change.waysMoved : 0) + Number(epoch?.state !== turn.control?.from);
    const marks = epoch ? marksOf(epoch, this.before) : [];
    this.before = epoch?.sample;
    this.thinning.addEntry({ start: this.end, values, pick: turn, interest, marks });
    this.epochs++;
    this.end += length;
    if (epoch?.warmup) this.warmupUntil = this.end;
  }

  /** Thinned further until its JSON has at most so many characters. */
  data(arrowsOf: ArrowsOf, room: number): TrackData {
    for (;;) {
      const data = this.dataNow(arrowsOf);
      const excess = JSON.stringify(data).length / room;
      if (excess <= 1 || data.moments.length <= FEWEST_SPANS) return data;
      this.thinning.halve();
    }
  }

  private read({ series, isStack, read, most }: Chart, at: number, turn: Turn): void {
    const { values } = this;
    const own = read(turn);
    let top = 0;
    for (const [i, { ink }] of series.entries()) {
      const value = own[i] ?? Number.NaN;
      values[at + i] = Number.isFinite(value) ? value : Number.NaN;
      if (!isStack) continue;
      top += own[i] ?? 0;
      // Gated ways hang from the top, so their band has its lower edge here.
      values[at + series.length + i] = ink === "gated" ? (most ?? 0) - value : top;
    }
  }

  private dataNow(arrowsOf: ArrowsOf): TrackData {
    const { thinning, epochs, isTimed } = this;
    const { spans, epochsEach } = thinning;
    const charts = this.charts.map((chart, i) => this.chartData(chart, this.offsets[i]));
    const isFilled = (id?: string): boolean =>
      charts.some((chart) => chart.id === id && chart.series.length > 0);
    const lanes = this.regions.map(
      ({ name, states }, i): Lane => ({
        region: withCoreNames(name, this.cores),
        states,
        values: thinning.valuesOf(this.lanesAt + i),
      }),
    );
    return {
      epochs,
      epochsEach,
      isTimed,
      times: [...spans.map(({ start }) => start), this.end].map((time) => toDigits(time, 9)),
      warmupUntil: toDigits(this.warmupUntil, 9),
      marks: spans.flatMap(({ marks }, span) => (marks.length > 0 ? [[span, marks] as const] : [])),
      charts: charts.filter(({ id }, i) => isFilled(id) && !isFilled(this.charts[i].standsInFor)),
      lanes,
      moments: spans.map(({ pick }) => momentOf(pick, arrowsOf)),
    };
  }

  private chartData({ id, title, unit, most, series, isStack }: Chart, at: number): ChartData {
    const all = series.map((each, i) => ({
      ...each,
      values: this.thinning.valuesOf(at + i),
      tops: isStack ? this.thinning.valuesOf(at + series.length + i) : undefined,
    }));
    const shown = all.filter(({ ink, values }) =>
      values.some((value) => (ink === "gated" ? value : value !== null)),
    );
    return { id, title, unit, most, series: shown };
  }
}

function marksOf({ sample, restarts }: Observation, before: Sample | undefined): Mark[] {
  return sample.cores.flatMap(({ idle, program, programChanged }, core) => {
    // If the first epoch changes to the first program, the core was idle until then.
    const wasIdle = before ? before.cores[core].idle : program === 0;
    const marks: Mark[] = restarts[core] > 0 ? [["restart", core]] : [];
    if (programChanged && (idle || !wasIdle)) marks.push(["departure", core]);
    if (programChanged && (!idle || wasIdle)) marks.push(["arrival", core]);
    return marks;
  });
}
