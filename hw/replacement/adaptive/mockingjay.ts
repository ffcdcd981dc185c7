import { Access } from "../../seams/monitor.js";
import type { Replacement, ReplacementKind, RuleContext } from "../../seams/replacement.js";
import { hashOfLine } from "../../tables/line-map.js";
import { LruTable } from "../../tables/lru-table.js";
import { mix } from "../../tables/random.js";
import { NONE } from "../../tables/sentinels.js";
import type { WayList } from "../../tables/tag-array.js";
import { SampledSets } from "./sampled-sets.js";

const BYTES_PER_SAMPLED_SET = 2 ** 16;
/** Each sampled set remembers so many rows of so many lines. */
const [ROWS, ROW_WAYS] = [16, 5];
/** A countdown's unit, in reads of its set. */
const GRAIN = 8;
/** Distances this near the longest count as never. */
const MARGIN = 22;
const LEAST_SURPRISE = 16;
const FEWEST_WAYS = 4;

/** A signature's reuse distance after a sample. It is NONE while unknown. */
export function trained(distance: number, sample: number): number {
  if (distance === NONE) return sample;
  return Math.abs(sample - distance) < LEAST_SURPRISE
    ? distance
    : distance + Math.sign(sample - distance);
}

/** The way that is needed last, or is the longest overdue. NONE if a line of this distance is later still. */
export function furthest(
  countdowns: ArrayLike<number>,
  base: number,
  { ways, length }: WayList,
  distance: number,
): number {
  let [best, most] = [NONE, -1];
  for (let i = 0; i < length; i++) {
    const left = countdowns[base + ways[i]];
    if (Math.abs(left) > most || (left < 0 && -left === most))
      [best, most] = [ways[i], Math.abs(left)];
  }
  return Math.floor(distance / GRAIN) > most ? NONE : best;
}

/** Shah, Jain and Lin's Mockingjay. Each line counts down to the reuse that its instruction predicts. */
class Mockingjay implements Replacement {
  private readonly ways: number;
  private readonly longest: number;
  private readonly sampled: SampledSets;
  private readonly history: LruTable;
  private readonly lastTimes: Float64Array;
  private readonly lastSignatures: Int32Array;
  private readonly distances: Int16Array;
  private readonly countdowns: Int16Array;
  private readonly setClocks: Uint8Array;
  private readonly bypasses: Float64Array;
  /** That of the read at hand. */
  private signature = 0;

  constructor(private readonly context: RuleContext) {
    const { array, machine } = context;
    this.ways = array.ways;
    this.longest = GRAIN * array.ways - 1;
    this.sampled = new SampledSets(array.sets, machine.llc.size / BYTES_PER_SAMPLED_SET);
    this.history = new LruTable(this.sampled.count * ROWS, ROW_WAYS);
    this.lastTimes = new Float64Array(this.history.size);
    this.lastSignatures = new Int32Array(this.history.size);
    // One for each KiB, but never fewer than the 11 bits of the authors' 2 MiB.
    this.distances = new Int16Array(Math.max(2048, Math.floor(machine.llc.size / 1024))).fill(NONE);
    this.countdowns = new Int16Array(array.tags.length);
    this.setClocks = new Uint8Array(array.sets);
    this.bypasses = context.tally("bypasses");
  }

  hit(set: number, way: number): void {
    if (!this.context.request.isRead) return;
    this.learn(set, true);
    this.fill(set, way);
  }

  miss(set: number): void {
    if (this.context.request.isRead) this.learn(set, false);
  }

  victim(set: number, candidates: WayList): number {
    const { request } = this.context;
    const distance = request.isRead ? this.distances[this.signature] : NONE;
    const way = this.isNever(distance)
      ? NONE
      : furthest(this.countdowns, set * this.ways, candidates, distance);
    if (way === NONE) {
      this.bypasses[request.core]++;
      this.tick(set);
    }
    return way;
  }

  fill(set: number, way: number): void {
    const { request, machine } = this.context;
    const [distance, most] = [this.distances[this.signature], this.ways - 1];
    if (request.isRead) this.tick(set);
    const unknown = machine.cores === 1 ? 0 : most;
    const left =
      distance === NONE ? unknown : this.isNever(distance) ? most : Math.floor(distance / GRAIN);
    this.countdowns[set * this.ways + way] = request.isRead ? left : -most;
  }

  private isNever(distance: number): boolean {
    return distance > this.longest - MARGIN;
  }

  private tick(set: number): void {
    const { countdowns, ways } = this;
    this.setClocks[set] = (this.setClocks[set] + 1) % GRAIN;
    if (this.setClocks[set] !== 0) return;
    for (let slot = set * ways; slot < (set + 1) * ways; slot++) {
      if (Math.abs(countdowns[slot]) < ways - 1) countdowns[slot]--;
    }
  }

  private learn(set: number, isHit: boolean): void {
    const { request, machine, array } = this.context;
    const { history, distances, lastTimes, longest } = this;
    const hitBit = isHit && machine.cores === 1 ? 1 : 0;
    this.signature = (mix(mix(request.instruction) + hitBit) >>> 1) % distances.length;
    const number = this.sampled.numbers[set];
    if (number === NONE) return;
    const now = this.sampled.clocks[number]++;
    const line = hashOfLine(request.tag, request.high, array.spaces[request.core]);
    const row = number * ROWS + (mix(line) & (ROWS - 1));
    for (let entry = row * ROW_WAYS; entry < (row + 1) * ROW_WAYS; entry++) {
      if (now - lastTimes[entry] > longest) this.forget(entry);
    }
    let entry = history.find(line, row);
    if (entry === NONE) {
      this.forget(history.oldest(row));
      entry = history.insert(line, row);
    } else {
      // A line that is prefetched again need not have been kept.
      const weight = request.access === Access.Prefetch ? 2 - Math.log2(machine.cores) / 4 : 1;
      const sample = Math.min(longest, Math.floor((now - lastTimes[entry]) * weight));
      distances[this.lastSignatures[entry]] = trained(
        distances[this.lastSignatures[entry]],
        sample,
      );
    }
    lastTimes[entry] = now;
    this.lastSignatures[entry] = this.signature;
  }

  /** Its line was not used again in time. */
  private forget(entry: number): void {
    if (!this.history.isUsed(entry)) return;
    const { distances, longest } = this;
    const signature = this.lastSignatures[entry];
    distances[signature] =
      distances[signature] === NONE ? longest : Math.min(longest, distances[signature] + 1);
    this.history.free(entry);
  }
}

export const mockingjay: ReplacementKind<"mockingjay"> = {
  kind: "replacement",
  id: "mockingjay",
  summary: "Evicts the line whose predicted reuse is furthest off or longest overdue, or bypasses",
  needsReuse: true,
  bypasses: true,
  needsPcs: true,
  whyNot: ({ llc }) =>
    llc.ways < FEWEST_WAYS ? `needs ${FEWEST_WAYS} ways to tell a reuse from none` : undefined,
  attach: (context) => new Mockingjay(context),
};
