import * as z from "zod";
import type { Replacement, ReplacementKind, RuleContext } from "../../seams/replacement.js";
import { NONE } from "../../tables/sentinels.js";
import type { WayList } from "../../tables/tag-array.js";
import { bucketOf, DistancePredictor } from "./distance-predictor.js";
import { type Read, type Sampler, samplersFor } from "./distance-samplers.js";

/** A line's time until it is expected or since it was read, whichever is longer. */
export function scoreOf(age: number, distance: number): number {
  return Math.max(age, distance - age);
}

/** Petoumenos, Keramidas and Kaxiras's replacement by predicted reuse distance. */
class Rdm implements Replacement {
  readonly predictor = new DistancePredictor();
  private readonly samplers: readonly Sampler[];
  private readonly read: Read = { time: 0, tag: 0, high: 0, space: 0 };
  /** Per slot, as of its last read. A distance is a bucket's upper edge, or 0 if there is none. */
  private readonly times: Float64Array;
  private readonly distances: Int32Array;
  /** That of the read at hand. */
  private distance = 0;
  private readonly predictions: Float64Array;
  private readonly bypasses: Float64Array | undefined;

  constructor(
    private readonly context: RuleContext,
    isSelective: boolean,
  ) {
    const { array, machine, random, request } = context;
    this.times = new Float64Array(array.tags.length);
    this.distances = new Int32Array(array.tags.length);
    this.predictions = context.tally("predictions");
    this.bypasses = isSelective ? context.tally("bypasses") : undefined;
    const [judged, right] = [context.tally("judgedPredictions"), context.tally("rightPredictions")];
    const train = (entry: number, distance: number): void => {
      const predicted = this.predictor.predict(entry);
      if (predicted !== NONE) judged[request.core]++;
      if (predicted === bucketOf(distance)) right[request.core]++;
      this.predictor.train(entry, distance);
    };
    this.samplers = samplersFor(machine.rdm, this.predictor, train, random);
  }

  hit(set: number, way: number): void {
    if (!this.context.request.isRead) return;
    this.miss();
    this.fill(set, way);
  }

  miss(): void {
    const { request, array } = this.context;
    const { read, samplers } = this;
    this.distance = 0;
    if (!request.isRead) return;
    read.time++;
    read.tag = request.tag;
    read.high = request.high;
    read.space = array.spaces[request.core];
    for (const sampler of samplers) sampler.resolve(read);
    const entry = this.predictor.entryOf(request.instruction);
    const bucket = this.predictor.predict(entry);
    for (const sampler of samplers) sampler.watch(read, entry);
    if (bucket === NONE) return;
    this.distance = 2 << bucket;
    this.predictions[request.core]++;
  }

  victim(set: number, { ways, length }: WayList): number {
    const { times, distances, bypasses } = this;
    const base = set * this.context.array.ways;
    let [victim, most] = [ways[0], -1];
    for (let i = 0; i < length; i++) {
      const slot = base + ways[i];
      const score = scoreOf(this.read.time - times[slot], distances[slot]);
      if (score > most || (score === most && times[slot] < times[base + victim])) {
        victim = ways[i];
        most = score;
      }
    }
    if (!bypasses || this.distance <= most) return victim;
    bypasses[this.context.request.core]++;
    return NONE;
  }

  fill(set: number, way: number): void {
    const slot = set * this.context.array.ways + way;
    this.times[slot] = this.read.time;
    this.distances[slot] = this.distance;
  }
}

const settings = z.object({
  sampler: z
    .enum(["sps-srds", "sps", "fs"])
    .default("sps-srds")
    .describe(
      "fs watches every read, sps one for each instruction, and srds adds a queue of short samples",
    ),
  longest: z
    .int()
    .min(2)
    .max(2 ** 24)
    .default(2 ** 20)
    .describe("The LLC reads after which a line counts as dead"),
});

declare module "../../contract/ids.js" {
  interface PartSettings {
    readonly rdm: Readonly<z.output<typeof settings>>;
  }
}

const shared = { settings: { rdm: settings }, needsReuse: true, needsPcs: true };

export const rdm: ReplacementKind<"rdm"> = {
  ...shared,
  kind: "replacement",
  id: "rdm",
  summary:
    "Evicts the line that is expected last by its instruction's reuse distance, or the oldest",
  attach: (context) => new Rdm(context, false),
};

export const rdmSc: ReplacementKind<"rdm-sc"> = {
  ...shared,
  kind: "replacement",
  id: "rdm-sc",
  summary: "rdm, which lets a line pass by if it is expected later than all in its set",
  bypasses: true,
  attach: (context) => new Rdm(context, true),
};
