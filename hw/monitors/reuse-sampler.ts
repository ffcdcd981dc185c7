import * as z from "zod";
import type { ReuseDescription } from "../contract/description.js";
import { setCount } from "../contract/geometry.js";
import type { Reading, UmonCounts } from "../contract/readings.js";
import { Access, type ChipMonitor, type Watcher } from "../seams/monitor.js";
import { ShadowTags, sampledSets, takeCounts } from "../seams/shadow-tags.js";
import { mix, type Random } from "../tables/random.js";
import { EMPTY } from "../tables/sentinels.js";
import { type Addressing, SetIndex } from "../tables/set-index.js";
import { count, counts } from "./readings.js";
import { tagTable } from "./storage.js";
import { sharedStack } from "./umon.js";

/** An idle sampler takes one access in so many, so that it does not lock on to one line. */
const MEAN_SKIP = 8;

/**
 * Sen and Wood's sampler. Each sampler follows one line, and estimates how many other lines of its
 * group pass before it comes back, from the bits that they set in a Bloom filter.
 */
class BloomSamplers implements Watcher {
  private readonly index: SetIndex;
  private readonly cap: number;
  /** Twice the cap, so that a filter is never half full. */
  private readonly bits: number;
  /** Per group: the line that is followed, EMPTY if none is, and its filter. */
  private readonly tags: Int32Array;
  private readonly highs: Int32Array;
  private readonly owners: Uint8Array;
  private readonly filters: Uint8Array;
  private readonly bitsSet: Int32Array;
  private readonly startedAt: Float64Array;
  /** By the bits that are set. */
  private readonly distanceOf: Int32Array;
  private readonly counters: Float64Array;
  private idle: number;
  private accesses = 0;
  private epochStart = 0;

  constructor(
    { groups, cap }: ReuseDescription,
    samplers: number,
    addressing: Addressing,
    private readonly random: Random,
  ) {
    const bits = 2 * cap;
    this.index = new SetIndex(groups, addressing);
    this.cap = cap;
    this.bits = bits;
    this.idle = samplers;
    this.tags = new Int32Array(groups);
    this.highs = new Int32Array(groups);
    this.owners = new Uint8Array(groups);
    this.filters = new Uint8Array(groups * bits);
    this.bitsSet = new Int32Array(groups);
    this.startedAt = new Float64Array(groups);
    // Lines collide in the filter, so there are more of them than bits.
    this.distanceOf = new Int32Array(bits).map((_, set) =>
      Math.min(cap, Math.round(-bits * Math.log(1 - set / bits))),
    );
    this.counters = new Float64Array(cap + 1);
  }

  observe(_access: Access, core: number, tag: number, high: number): void {
    this.accesses++;
    const group = this.index.setOf(tag, high);
    const followed = this.tags[group];
    if (followed === EMPTY) {
      if (this.idle > 0 && this.random.below(MEAN_SKIP) === 0) this.start(group, core, tag, high);
    } else if (followed === tag && this.highs[group] === high && this.owners[group] === core) {
      this.finish(group, this.distanceOf[this.bitsSet[group]]);
    } else {
      const hash = mix(tag ^ mix(high + core * 0x9e3779b9)) >>> 1;
      const bit = group * this.bits + (hash % this.bits);
      if (this.filters[bit] === 1) return;
      this.filters[bit] = 1;
      if (this.distanceOf[++this.bitsSet[group]] === this.cap) this.finish(group, this.cap);
    }
  }

  read(): UmonCounts {
    const { cap, tags, accesses } = this;
    // A line that stayed away for a whole epoch is given up, unless the epoch was too short to tell.
    const givenUpBefore = Math.min(this.epochStart, accesses - cap * tags.length);
    for (let group = 0; group < tags.length; group++) {
      if (tags[group] !== EMPTY && this.startedAt[group] <= givenUpBefore) this.finish(group, cap);
    }
    this.epochStart = accesses;
    return takeCounts(this.counters);
  }

  private start(group: number, core: number, tag: number, high: number): void {
    this.idle--;
    this.tags[group] = tag;
    this.highs[group] = high;
    this.owners[group] = core;
    this.filters.fill(0, group * this.bits, (group + 1) * this.bits);
    this.bitsSet[group] = 0;
    this.startedAt[group] = this.accesses;
  }

  private finish(group: number, distance: number): void {
    this.counters[distance]++;
    this.tags[group] = EMPTY;
    this.idle++;
  }
}

const settings = z.object({
  groups: z
    .int()
    .min(1)
    .max(2 ** 24)
    .optional()
    .describe("Groups of addresses; by default a sixteenth of the LLC's sets"),
  cap: z
    .int()
    .min(1)
    .max(2 ** 14)
    .optional()
    .describe("The least distance that counts as infinite; by default the LLC's lines in a group"),
  samplers: z
    .union([z.int().min(1), z.literal("exact")])
    .optional()
    .describe("Lines followed at once; by default one in each group"),
});

declare module "../contract/ids.js" {
  interface PartSettings {
    readonly reuse: Readonly<z.output<typeof settings>>;
  }
}

/** Samples by reuse distance: the other lines of its group between two accesses to a line. */
const reading = z.object({
  /** From distance 0 to the longest that was seen. */
  distances: counts,
  infinite: count,
});

export const reuseSampler: ChipMonitor<"reuse-sampler", typeof reading> = {
  kind: "monitor",
  id: "reuse-sampler",
  summary: "Reuse distances of all cores' LLC accesses, sampled with Bloom filters",
  scope: "chip",
  reading,
  settings: { reuse: settings },
  tables({ reuse: { groups, cap, samplers } }) {
    // A sampler has a Bloom filter of two bits for each unit of the cap.
    const bytes =
      samplers === "exact" ? tagTable("llc", groups, groups, cap).bytes : (samplers * cap) / 4;
    const share = samplers === "exact" ? 1 : Math.min(1, samplers / groups);
    return [{ level: "llc", bytes, share, isShared: true }];
  },
  attach({ reuse }, { llc }, random) {
    const { groups, cap, samplers } = reuse;
    const { addressing, spaces } = llc.array;
    // With full information, a distance is a depth in its group's LRU stack.
    const source =
      samplers === "exact"
        ? new ShadowTags(
            { sets: groups, ways: cap },
            addressing,
            sampledSets(groups, groups, "even"),
          )
        : new BloomSamplers(reuse, samplers, addressing, random);
    llc.watch({
      observe(access, core, tag, high) {
        if (access !== Access.Victim) source.observe(Access.Demand, spaces[core], tag, high);
      },
    });
    return { read: () => byDistance(source.read()) };
  },
  fromCurves(epoch) {
    const { reuse, llc, line } = epoch.machine;
    return byDistance(sharedStack(epoch, reuse.cap, reuse.groups / setCount(llc, line)));
  },
};

function byDistance({ hits, misses }: UmonCounts): Reading<"reuse-sampler"> {
  const seen = hits.findLastIndex((count) => count > 0) + 1;
  return { distances: hits.slice(0, seen), infinite: misses };
}
