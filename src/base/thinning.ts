/**
 * Keeps a run of any length in a bounded number of spans of equal length, by joining neighbours when
 * it is full. `join` may change its first argument and give that back.
 */
export class Thinning<Span> {
  spans: Span[] = [];
  epochsEach = 1;
  private epochsInLast = 0;

  constructor(
    private readonly mostSpans: number,
    private readonly join: (earlier: Span, later: Span) => Span,
  ) {}

  /** Whether the next epoch joins the last span, and so is not kept as it is. */
  get isLastOpen(): boolean {
    return this.spans.length > 0 && this.epochsInLast < this.epochsEach;
  }

  add(epoch: Span, joinsLast = this.isLastOpen): void {
    if (joinsLast) {
      const last = this.spans.length - 1;
      this.spans[last] = this.join(this.spans[last], epoch);
      this.epochsInLast++;
      return;
    }
    if (this.spans.length === this.mostSpans) this.halve();
    this.spans.push(epoch);
    this.epochsInLast = 1;
  }

  halve(): void {
    if (this.spans.length % 2 === 0) this.epochsInLast += this.epochsEach;
    this.spans = this.spans.flatMap((span, i, all) => {
      if (i % 2 === 1) return [];
      return [i + 1 < all.length ? this.join(span, all[i + 1]) : span];
    });
    this.epochsEach *= 2;
  }
}
