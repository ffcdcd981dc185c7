import { LruTable } from "../../tables/lru-table.js";
import { SaturatingCounters } from "../../tables/saturating-counters.js";
import { NONE } from "../../tables/sentinels.js";

const [SETS, WAYS] = [32, 8];
const CONFIDENT = 2;

export function bucketOf(distance: number): number {
  return 31 - Math.clz32(distance);
}

/** Petoumenos, Keramidas and Kaxiras's table: for each instruction, the log of its reuse distance. */
export class DistancePredictor {
  readonly table = new LruTable(SETS, WAYS);
  readonly buckets = new Int8Array(this.table.size);
  readonly confidence = new SaturatingCounters(this.table.size, 3);
  /** Per entry: how often it has been replaced, which ends what was being watched for it. */
  readonly generations = new Int32Array(this.table.size);

  entryOf(instruction: number): number {
    const known = this.table.find(instruction);
    if (known !== NONE) return known;
    const entry = this.table.insert(instruction);
    this.buckets[entry] = NONE;
    this.confidence.set(entry, 0);
    this.generations[entry]++;
    return entry;
  }

  /** A bucket, or NONE. */
  predict(entry: number): number {
    return this.confidence.at(entry) >= CONFIDENT ? this.buckets[entry] : NONE;
  }

  train(entry: number, distance: number): void {
    const bucket = bucketOf(distance);
    if (bucket === this.buckets[entry]) this.confidence.add(entry, 1);
    else if (this.confidence.at(entry) > 0) this.confidence.add(entry, -1);
    else this.buckets[entry] = bucket;
  }
}
