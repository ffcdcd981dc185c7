import type { Partition } from "../../contract/command.js";
import { hopsToBank } from "../../contract/floor-plan.js";
import { waysOfMask } from "../../contract/masks.js";
import { lackOfWays, type SchemeDescriptions, waysPerBank } from "../../contract/schemes.js";
import type { Enforcer, Layout } from "../../seams/enforcement.js";
import type { Store } from "../../seams/organisation.js";
import { mix } from "../../tables/random.js";
import { EMPTY } from "../../tables/sentinels.js";
import { firstWays } from "../../tables/tag-array.js";
import { BankedCache, type FloorPlan } from "./banked-cache.js";

/** A core's ways in one bank. */
type Part = readonly number[];
/** Parts that take turns with the lines that reach them. A line that leaves one goes a level down. */
type Level = readonly Part[];

type Aggregation = SchemeDescriptions["banks"]["aggregation"];

/** Each takes a core's parts, the nearest first. */
const LEVELS: Record<Aggregation, (parts: readonly Part[]) => Level[]> = {
  "two-level": ([first, ...others]) => (others.length > 0 ? [[first], others] : [[first]]),
  cascade: (parts) => parts.map((part) => [part]),
  parallel: (parts) => [parts],
  "address-hash": (parts) => [parts],
};

function inLine({ array, machine }: Store): FloorPlan {
  const width = waysPerBank(machine);
  const every = firstWays(array.ways);
  return {
    banks: firstWays(array.ways / width).map((i) => every.slice(i * width, (i + 1) * width)),
    distance: (core, bank) => hopsToBank(machine, core, bank) / Math.max(1, machine.cores - 1),
  };
}

/** Kaseridis, Stuecheli and John's banks. Masks say whose each way is, and lines drain lazily. */
class BankMasks extends BankedCache {
  private levels: readonly (readonly Level[])[] = [];
  /** Per core, then per way: its level, or -1 for a way that is not the core's. */
  private levelOfWay: readonly (readonly number[])[] = [];
  private readonly turns: Uint32Array;

  constructor(cache: Store) {
    super(cache, inLine(cache));
    this.turns = new Uint32Array(cache.machine.cores);
    this.allow(Array(cache.machine.cores).fill(firstWays(cache.array.ways)));
  }

  apply(command: Partition): Layout | undefined {
    if (command.type !== "way-masks") return undefined;
    const allowed = command.masks.map((mask) => waysOfMask(mask) ?? []);
    this.allow(allowed);
    const allocations = allowed.map(({ length }, core) => ({
      ways: length,
      mask: command.masks[core],
      banks: length / this.banks[0].length,
    }));
    return { allocations };
  }

  hit(slot: number, core: number): void {
    const level = this.levelOfWay[core][this.wayOf(slot)];
    if (level > 0) {
      this.raise(slot, core, level);
      this.countMove(slot);
    }
    this.recency.touch(slot);
  }

  victim(core: number, tag: number, high: number): number {
    const levels = this.levels[core];
    const isHashed = this.cache.machine.banks.aggregation === "address-hash";
    const turn = isHashed ? mix(tag ^ mix(high)) >>> 1 : this.turns[core]++;
    for (let level = 0; ; level++) {
      const slot = this.oldestIn(levels[level][turn % levels[level].length]);
      if (this.array.tags[slot] !== EMPTY && level < levels.length - 1) continue;
      this.raise(slot, core, level);
      return slot;
    }
  }

  /** Brings a slot up to the first level, and each level's oldest line one down. */
  private raise(slot: number, core: number, from: number): void {
    for (let level = from - 1; level >= 0; level--) {
      const sinking = this.oldestIn(this.levels[core][level][0]);
      this.displace(sinking, slot);
      this.recency.touch(sinking);
    }
  }

  private allow(perCore: readonly (readonly number[])[]): void {
    const { machine } = this.cache;
    this.levels = perCore.map((own, core) => {
      const parts = [...this.banks.keys()]
        .sort((a, b) => hopsToBank(machine, core, a) - hopsToBank(machine, core, b))
        .map((bank) => this.banks[bank].filter((way) => own.includes(way)));
      return LEVELS[machine.banks.aggregation](parts.filter(({ length }) => length > 0));
    });
    this.levelOfWay = this.levels.map((levels) => {
      const ways = levels.map((parts) => parts.flat());
      return firstWays(this.array.ways).map((way) => ways.findIndex((own) => own.includes(way)));
    });
  }
}

export const bankMasks: Enforcer = {
  summary: "Way masks over banks at several distances, with a core's newest lines in the nearest",
  commands: ["way-masks"],
  hasOwnReplacement: true,
  whyNot(machine) {
    if (machine.resizable?.includes("llc")) return "cannot gate its ways";
    return lackOfWays(machine, 2)?.concat(", or give --machine banked");
  },
  create: (cache) => new BankMasks(cache),
};
