import * as z from "zod";
import {
  accessesOf,
  merged,
  type ReuseHistogram,
} from "../../../controllers/predictors/histogram.js";
import { sum } from "../../../hw/contract/counts.js";
import { hashOfLine } from "../../../hw/tables/line-map.js";
import { mix } from "../../../hw/tables/random.js";
import { chosenFrom } from "../../base/settings/choices.js";
import { whole } from "../../base/settings/quantities.js";
import { readSettings } from "../../base/settings/settings.js";
import type { Histograms } from "../../inputs/profiles/profile.js";
import { LineNumbers } from "./line-numbers.js";
import type { Profiler } from "./profiler.js";
import { widened } from "./widened.js";

/** Makes one histogram from each kind that the parts have. */
function combined(
  parts: readonly Histograms[],
  combine: (histograms: ReuseHistogram[]) => ReuseHistogram,
): Histograms {
  const of = (kind: "reuse" | "private" | "forwarded"): ReuseHistogram =>
    combine(parts.flatMap((part) => part[kind] ?? []));
  return {
    reuse: of("reuse"),
    ...(parts[0]?.private && { private: of("private"), forwarded: of("forwarded") }),
  };
}

/** Follows only the lines whose hash falls one way, each of which then stands for so many. */
class LineSampler implements Profiler {
  private references = 0;

  constructor(
    private readonly inner: Profiler,
    private readonly oneIn: number,
  ) {}

  add(thread: number, tag: number, high: number, isWrite: boolean): void {
    this.references++;
    // Mixed twice, so that the lines that are kept still spread over a table that mixes once.
    const hash = mix(mix(hashOfLine(tag, high, 0)));
    if ((hash >>> 2) % this.oneIn === 0) this.inner.add(thread, tag, high, isWrite);
  }

  take(): Histograms {
    const { references } = this;
    this.references = 0;
    return combined([this.inner.take()], ([histogram]) => this.scaled(histogram, references));
  }

  /** A few hot lines make most references, so whatever the total is off by lies at the shortest distances. */
  private scaled(histogram: ReuseHistogram, references: number): ReuseHistogram {
    const times = (value: number): number => value * this.oneIn;
    const infinite = Math.min(references, times(histogram.infinite));
    let left = references - infinite;
    const farthestFirst = [...histogram.distances.keys()].reverse().flatMap((i) => {
      const count = histogram.distances[i] > 0 ? Math.min(left, times(histogram.counts[i])) : 0;
      left -= count;
      return count > 0
        ? {
            distance: times(histogram.distances[i]),
            count,
            between: times(histogram.between?.[i] ?? 0),
          }
        : [];
    });
    const bins = [
      ...farthestFirst,
      ...(left > 0 ? [{ distance: 0, count: left, between: 0 }] : []),
    ].reverse();
    return {
      distances: bins.map(({ distance }) => distance),
      counts: bins.map(({ count }) => count),
      ...(histogram.between && { between: bins.map(({ between }) => between) }),
      infinite,
    };
  }
}

const intervalSchema = z.object({
  length: whole(1, 1e12, 100_000).describe("The least references in an interval"),
  skip: whole(0, 1e12, 900_000).describe("References between two intervals"),
  prune: z
    .number()
    .min(0)
    .max(1)
    .default(0.99)
    .describe("The share of its first lines that must come back before an interval ends"),
});

/** Wu and Yeung's baseline: it profiles now and then, each time from empty stacks. */
class IntervalSampler implements Profiler {
  private references = 0;
  private parts: Histograms[] = [];
  private interval: Interval | undefined;
  private toSkip = 0;

  constructor(
    private readonly create: () => Profiler,
    private readonly options: z.output<typeof intervalSchema>,
  ) {}

  add(thread: number, tag: number, high: number, isWrite: boolean): void {
    this.references++;
    if (this.toSkip-- > 0) return;
    const { length, skip, prune } = this.options;
    this.interval ??= new Interval(this.create(), length);
    const { interval } = this;
    interval.add(thread, tag, high, isWrite);
    const isPruned = interval.references >= length && interval.reusedShare >= prune;
    // A stream's lines never come back, so an interval has a cap.
    if (!isPruned && interval.references < length + skip) return;
    this.endInterval(interval, isPruned);
    this.toSkip = skip;
  }

  take(): Histograms {
    if (this.interval) this.endInterval(this.interval, false);
    const { parts, references } = this;
    [this.parts, this.references, this.toSkip] = [[], 0, 0];
    return combined(parts, (histograms) => {
      const all = merged(histograms);
      const scale = references / Math.max(1, accessesOf(all));
      return {
        ...all,
        counts: all.counts.map((count) => count * scale),
        infinite: all.infinite * scale,
      };
    });
  }

  /** Its first touches are due to the empty stacks. Only at the cap do they say that lines stay away. */
  private endInterval({ profiler, reusedShare }: Interval, isPruned: boolean): void {
    const part = profiler.take();
    const dropped =
      part.reuse.infinite * (isPruned && sum(part.reuse.counts) > 0 ? 1 : reusedShare);
    const kept = combined([part], ([each]) => ({ ...each, infinite: each.infinite - dropped }));
    this.parts = [combined([...this.parts, kept], merged)];
    this.interval = undefined;
  }
}

class Interval {
  references = 0;
  private readonly lines = new LineNumbers();
  private uses = new Int32Array(256);
  /** The lines of its first references, and how many of those have come back. */
  private watched = 0;
  private reused = 0;

  constructor(
    readonly profiler: Profiler,
    private readonly length: number,
  ) {}

  get reusedShare(): number {
    return this.reused / this.watched;
  }

  add(thread: number, tag: number, high: number, isWrite: boolean): void {
    this.profiler.add(thread, tag, high, isWrite);
    const line = this.lines.numberOf(tag, high, 0);
    if (this.references++ < this.length) this.watched = this.lines.count;
    if (line >= this.watched) return;
    if (line >= this.uses.length) this.uses = widened(this.uses, line);
    if (this.uses[line] < 2 && ++this.uses[line] === 2) this.reused++;
  }
}

const lineSchema = z.object({
  oneIn: whole(1, 2 ** 20, 16).describe("One line in so many is followed"),
});

const SAMPLERS = [
  { id: "lines", parameters: lineSchema },
  { id: "intervals", parameters: intervalSchema },
] as const;

/** Reads `METHOD[:k=v,…]`. */
export function samplerOf(text: string): (create: () => Profiler) => Profiler {
  const { chosen, settings } = chosenFrom("way to sample", SAMPLERS, text);
  if (chosen.id === "lines") {
    const { oneIn } = readSettings(lineSchema, settings);
    return (create) => new LineSampler(create(), oneIn);
  }
  const options = readSettings(intervalSchema, settings);
  return (create) => new IntervalSampler(create, options);
}
