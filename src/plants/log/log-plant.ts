import type { Log } from "../../inputs/logs/log.js";
import type { Interval, Place } from "../../inputs/logs/parsing/interval.js";
import type { Decision } from "../../loop/controller.js";
import type { Plant, Sensed } from "../../loop/plant.js";
import type { CurveReadings } from "./curve-readings.js";
import type { ImportedSamples } from "./imported-samples.js";
import { hasReading, isCounted } from "./needs.js";

export interface Logged extends Sensed {
  readonly interval: Interval;
  /** Of a real machine, in the order of the cores. */
  readonly places?: readonly Place[];
  readonly warmup: boolean;
  /** What the log's own controller made of it. */
  readonly recorded?: Decision;
}

interface Sources {
  readonly imported: ImportedSamples;
  /** For monitors that the log lacks. */
  readonly curves?: CurveReadings;
  /** The monitors that the policy asks for. */
  readonly monitors: readonly string[];
}

/** A log as a plant, which runs once. Commands change nothing. */
export class LogPlant implements Plant<Logged> {
  private batches: AsyncIterator<readonly Interval[]> | undefined;
  private batch: readonly Interval[] = [];
  private taken = 0;
  private epochs = 0;

  constructor(
    private readonly log: Log,
    private readonly sources: Sources,
  ) {}

  apply(): void {}

  observe(interval: Interval, number: number): Logged {
    const { imported, curves, monitors } = this.sources;
    const { epoch, seconds } = interval;
    if (epoch) {
      const { sample, seen, warmup, state, commands } = epoch;
      curves?.addTo(
        seen ?? sample,
        (seen ?? sample).cores.map((counters) => ({ counters })),
        seconds,
      );
      // Nothing else reads these, so the controller need not freeze them all the way down.
      Object.freeze(seen ?? sample);
      return { interval, sample, seen, warmup, recorded: { state, commands } };
    }
    const places = imported.placesIn(interval);
    const completed = places.map((place, core) => ({
      ...place,
      counters: curves?.completed(place, core, seconds) ?? place.counters,
    }));
    const sample = imported.sampleOf(interval, completed, number);
    curves?.addTo(sample, places, seconds);
    // A policy can test for a monitor's reading with `having`, but counts on these.
    const isBlind = monitors.some(
      (id) => isCounted(id) && !places.every((place) => hasReading(place, id)),
    );
    return { interval, places, sample, warmup: false, isBlind };
  }

  async runEpoch(): Promise<Logged | undefined> {
    this.batches ??= this.log.batches()[Symbol.asyncIterator]();
    while (this.taken === this.batch.length) {
      const next = await this.batches.next();
      if (next.done) return undefined;
      [this.batch, this.taken] = [next.value, 0];
    }
    return this.observe(this.batch[this.taken++], this.epochs++);
  }
}
