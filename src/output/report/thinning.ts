import type { Values } from "../../studies/page-data/data.js";

/** Some epochs in a row: each series' extremes, and one epoch to show in full. */
export interface Span<Pick> {
  readonly start: number;
  epochs: number;
  /** By series. NaN where no value is known. */
  readonly least: Float64Array;
  readonly most: Float64Array;
  /** By series: whether the greatest value came before the least. */
  readonly falls: Uint8Array;
  pick: Pick;
  /** The epoch with most is shown. */
  interest: number;
  restarts: readonly number[];
}

export interface Entry<Pick>
  extends Readonly<Omit<Span<Pick>, "epochs" | "least" | "most" | "falls">> {
  readonly values: Float64Array;
}

/** Keeps a run of any length in a bounded number of spans, by joining neighbours when full. */
export class Thinning<Pick> {
  spans: Span<Pick>[] = [];
  epochsEach = 1;

  constructor(private readonly mostSpans: number) {}

  /** The values are copied, so their array can be used again. */
  add({ values, ...entry }: Entry<Pick>): void {
    const last = this.spans.at(-1);
    if (last && last.epochs < this.epochsEach) {
      absorb(last, { ...entry, epochs: 1, least: values, most: values });
      return;
    }
    if (this.spans.length === this.mostSpans) this.halve();
    const [least, most, falls] = [values.slice(), values.slice(), new Uint8Array(values.length)];
    this.spans.push({ ...entry, epochs: 1, least, most, falls });
  }

  halve(): void {
    this.spans = this.spans.filter((span, i, all) => {
      if (i % 2 === 1) absorb(all[i - 1], span);
      return i % 2 === 0;
    });
    this.epochsEach *= 2;
  }

  /** Rounded to what a chart can show. */
  valuesOf(series: number): Values {
    return this.spans.flatMap(({ least, most, falls }) => {
      const extremes = [least[series], most[series]].map((value) =>
        Number.isNaN(value) ? null : Number(value.toPrecision(4)),
      );
      return this.epochsEach === 1 ? extremes[0] : falls[series] ? extremes.reverse() : extremes;
    });
  }
}

function absorb<Pick>(
  span: Span<Pick>,
  later: Omit<Span<Pick>, "falls"> & { falls?: Uint8Array },
): void {
  const { least, most, falls } = span;
  for (let i = 0; i < least.length; i++) {
    if (Number.isNaN(later.least[i])) continue;
    const isLower = !(later.least[i] >= least[i]);
    const isHigher = !(later.most[i] <= most[i]);
    if (isLower) least[i] = later.least[i];
    if (isHigher) most[i] = later.most[i];
    if (isLower || isHigher)
      falls[i] = isLower && isHigher ? (later.falls?.[i] ?? 0) : Number(isLower);
  }
  span.epochs += later.epochs;
  if (later.restarts.length > 0)
    span.restarts = [...new Set([...span.restarts, ...later.restarts])];
  if (later.interest > span.interest) [span.pick, span.interest] = [later.pick, later.interest];
}
