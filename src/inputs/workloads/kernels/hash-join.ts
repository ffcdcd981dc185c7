import * as z from "zod";
import { mix } from "../../../../hw/tables/random.js";
import { MIB } from "../../../base/settings/quantities.js";
import { both, type Cpu, R } from "../program/cpu.js";
import { defineWorkload, footprint, type Steps } from "../program/workload.js";

const BUCKET_BYTES = 8;
const ENTRY_BYTES = 32;
const ROW_BYTES = 16;
const END = -1;

export const hashJoin = defineWorkload({
  id: "hash-join",
  summary: "Builds a chained hash table and streams rows past it: cache-friendly, at low MLP",
  parameters: z.object({
    size: footprint(1 * MIB, "The hash table"),
    probes: z.int().min(1).max(1024).default(32).describe("Rows probed for each row built"),
  }),
  tableBytesOf: ({ size }) => (8 * size) / (BUCKET_BYTES + ENTRY_BYTES),
  *run(cpu, { size, probes }, random): Steps {
    const keys = Math.floor(size / (BUCKET_BYTES + ENTRY_BYTES));
    const table = new HashTable(cpu, keys);
    const [built, probed] = [
      cpu.allocate(keys * ROW_BYTES),
      cpu.allocate(keys * probes * ROW_BYTES),
    ];
    for (;;) {
      table.heads.fill(END);
      for (let key = 0; key < keys; key++) {
        table.insert(built + key * ROW_BYTES, key);
        if (cpu.mustYield) yield;
      }
      for (let row = 0; row < keys * probes; row++) {
        table.probe(probed + row * ROW_BYTES, random.below(keys), row + 1 < keys * probes);
        if (cpu.mustYield) yield;
      }
    }
  },
});

/** Entry k holds key k. */
class HashTable {
  readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly buckets: number;
  private readonly entries: number;

  constructor(
    private readonly cpu: Cpu,
    keys: number,
  ) {
    this.heads = new Int32Array(keys);
    this.next = new Int32Array(keys);
    this.buckets = cpu.allocate(keys * BUCKET_BYTES);
    this.entries = cpu.allocate(keys * ENTRY_BYTES);
  }

  insert(row: number, key: number): void {
    const { cpu } = this;
    cpu.enter(0);
    const bucket = this.findBucket(row, key);
    this.next[key] = this.heads[bucket];
    this.heads[bucket] = key;
    cpu.store(this.entries + key * ENTRY_BYTES);
    cpu.store(this.entries + key * ENTRY_BYTES + 8);
    cpu.store(this.buckets + bucket * BUCKET_BYTES, R.B);
    cpu.branch(3, key + 1 < this.heads.length);
  }

  probe(row: number, key: number, hasMoreRows: boolean): void {
    const { cpu } = this;
    cpu.enter(1);
    for (
      let entry = this.heads[this.findBucket(row, key)];
      entry !== END;
      entry = this.next[entry]
    ) {
      const address = this.entries + entry * ENTRY_BYTES;
      cpu.enter(2);
      cpu.load(address, R.D, R.C);
      cpu.branch(2, entry === key, both(R.A, R.D));
      if (entry === key) {
        cpu.enter(3);
        cpu.load(address + 16, R.D, R.C);
        cpu.branch(4, hasMoreRows);
        return;
      }
      cpu.load(address + 8, R.C, R.C);
      cpu.branch(2, this.next[entry] !== END, R.C);
    }
  }

  /** Loads a row's key, hashes it, and loads the head of its chain. */
  private findBucket(row: number, key: number): number {
    const bucket = (mix(key) >>> 0) % this.heads.length;
    this.cpu.load(row, R.A);
    this.cpu.compute(9, R.B, R.A);
    this.cpu.load(this.buckets + bucket * BUCKET_BYTES, R.C, R.B);
    return bucket;
  }
}
