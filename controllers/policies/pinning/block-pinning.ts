import { map, pipe } from "rxjs";
import * as z from "zod";
import { setCount } from "../../../hw/contract/geometry.js";
import { evenSplit } from "../../allocators/even-split.js";
import { definePolicy } from "../../definition/policy.js";
import { having } from "../../signals/having.js";
import { required } from "../../signals/reading.js";
import { allocating } from "../../statecharts/allocating.js";
import { type Margins, traded } from "../marginal/trading.js";

const CHATURVEDI =
  "Chaturvedi, Thomas and Gurunarayanan, Adaptive Block Pinning Based Dynamic Cache Partitioning for Multi-core Architectures";

export const blockPinning = definePolicy({
  id: "block-pinning",
  summary: "The first core to fill a way keeps it, and a core with none there fills its side cache",
  credit: CHATURVEDI,
  notes: [
    "The source gives no sizes: our side caches are 4-way, as fast as the LLC, and together take an eighth of it.",
    "A hit by another core changes a line's recency, but not its owner.",
  ],
  hardware: { enforcement: "pinning" },
  promises: {
    keeps: ["legal", "deterministic", "settles", "noise", "delay"],
    breaks: {
      recovers: "The ways stay with whichever core filled them first.",
    },
    howOften: { recovers: "sometimes" },
  },
});

/** Per set, then per core. */
type Quotas = readonly (readonly number[])[];

export const adaptiveBlockPinning = definePolicy({
  id: "adaptive-block-pinning",
  summary: "block-pinning with quotas in each set, which pairs of cores trade by gain and loss",
  credit: CHATURVEDI,
  notes: [
    "The source gives no interval or start: ours are 32 misses for each set of the default LLC, and an even split. A quota may fall to none.",
    "Taken literally, a core at its quota never replaces its own lines, which freezes the cache: that is policy.atQuota=pop.",
    "A line that leaves a side cache counts as its core's last victim too, or a core with no way could never show a gain.",
  ],
  parameters: z.object({
    weight: z.number().min(0).default(1).describe("What a gain counts for against a loss"),
    atQuota: z.enum(["own-lru", "pop"]).default("own-lru").describe("As pinning.atQuota"),
  }),
  hardware: ({ atQuota }) => ({
    monitors: ["set-margins"],
    enforcement: "pinning",
    settings: { "pinning.atQuota": atQuota },
  }),
  clock: { length: 65_536, unit: "misses" },
  signals: ({ parameters: { weight } }) =>
    pipe(
      having("set-margins"),
      map(({ cores }): readonly Margins[] => {
        const counts = cores.map((core) => required(core, "set-margins"));
        return counts[0].gain.map((_, set) => ({
          gain: counts.map(({ gain }) => weight * gain[set]),
          loss: counts.map(({ loss }) => loss[set]),
        }));
      }),
    ),
  statechart({ machine: { llc, line, cores, pinning } }) {
    const terms = { least: 0, most: llc.ways - pinning.popWays, pairs: cores };
    return allocating<readonly Margins[], Quotas>({
      initial: Array(setCount(llc, line)).fill(evenSplit(terms.most, cores)),
      allocate: (margins, quotas) => quotas.map((own, set) => traded(margins[set], own, terms)),
      commands: (quotas) => [
        { type: "set-quotas", ways: quotas[0].map((_, core) => quotas.map((own) => own[core])) },
      ],
    });
  },
  promises: {
    keeps: ["legal", "deterministic", "noise"],
    breaks: {
      settles: "Each set decides on a few counts, so some quota moves in most epochs.",
      recovers: "It looks one line deep, so a loop that lost its ways shows no gain.",
      delay: "As without the delay.",
    },
    howOften: { settles: "sometimes", recovers: "rarely", delay: "sometimes" },
  },
});
