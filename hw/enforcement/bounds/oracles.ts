import { lackOfBypass } from "../../contract/schemes.js";
import { Lru } from "../../replacement/orders/lru.js";
import type { Enforcer } from "../../seams/enforcement.js";
import type { Store } from "../../seams/organisation.js";
import { SetAssociative } from "../../seams/set-associative.js";
import { LineMap } from "../../tables/line-map.js";
import { OptGen } from "../../tables/optgen.js";
import { NONE } from "../../tables/sentinels.js";
import { type TagArray, WayList } from "../../tables/tag-array.js";

/** Says whether an access hits, by deciding only now what should have been kept. */
interface Hindsight {
  hits(set: number, tag: number, high: number, space: number, isRead: boolean): boolean;
}

/** Belady's rule with bypass. A write-back brings its line for nothing, and needs no way before it. */
class Belady implements Hindsight {
  private readonly optimum: OptGen;
  private readonly lastUses: LineMap;
  private now = 0;

  constructor(array: TagArray) {
    this.optimum = new OptGen(array);
    this.lastUses = new LineMap((time, tag, high) =>
      this.optimum.canGrant(array.setOf(tag, high), time),
    );
  }

  hits(set: number, tag: number, high: number, space: number, isRead: boolean): boolean {
    const last = this.lastUses.get(tag, high, space);
    const isHit = isRead && last !== NONE && this.optimum.grants(set, last, this.now);
    this.lastUses.set(tag, high, space, this.now++);
    return isHit;
  }
}

/** Dybdahl's LRU with the best bypasses. A way may hold any line that came to it since its last hit. */
class DeferredBypass implements Hindsight {
  private readonly recency: Lru;
  private readonly everyWay: WayList;
  /** A line's value is the time at which it came, times the ways, plus its way. */
  private readonly arrivals: LineMap;
  private readonly lastHits: Float64Array;
  private now = 0;

  constructor(private readonly array: TagArray) {
    this.recency = new Lru(array);
    this.everyWay = WayList.first(array.ways);
    this.lastHits = new Float64Array(array.tags.length);
    this.arrivals = new LineMap((arrival, tag, high) =>
      this.mayHold(array.setOf(tag, high), arrival),
    );
  }

  hits(set: number, tag: number, high: number, space: number): boolean {
    const { ways } = this.array;
    const known = this.arrivals.get(tag, high, space);
    const isHit = known !== NONE && this.mayHold(set, known);
    const way = isHit ? known % ways : this.recency.victim(set, this.everyWay);
    const arrival = this.now++ * ways + way;
    if (isHit) this.lastHits[set * ways + way] = arrival;
    this.arrivals.set(tag, high, space, arrival);
    this.recency.hit(set, way);
    return isHit;
  }

  private mayHold(set: number, arrival: number): boolean {
    return arrival >= this.lastHits[set * this.array.ways + (arrival % this.array.ways)];
  }
}

/** Hits and misses as hindsight has them. The real array follows along, to keep dirty lines. */
class Oracle extends SetAssociative {
  readonly organisation = this;
  readonly replacement: Lru;

  constructor(
    cache: Store,
    private readonly hindsight: Hindsight,
  ) {
    super(cache);
    this.replacement = new Lru(cache.array);
  }

  override find(core: number, tag: number, high: number): number {
    const { cache } = this;
    const { isRead } = cache.request;
    const slot = super.find(core, tag, high);
    const isHit = this.hindsight.hits(this.set, tag, high, cache.array.spaces[core], isRead);
    if (!isRead || isHit === (slot !== NONE)) return slot;
    if (!isHit) {
      cache.evict(slot, cache.now);
      return NONE;
    }
    const kept = this.victim(core, tag, high);
    cache.put(kept, core, tag, high, 0);
    return kept;
  }
}

function oracle(summary: string, Judge: new (array: TagArray) => Hindsight): Enforcer {
  return {
    summary,
    commands: [],
    hasOwnReplacement: true,
    isBound: true,
    whyNot: (machine) =>
      machine.sleep.mode === "none"
        ? lackOfBypass(machine)
        : "cannot tell what sleeping lines would lose",
    create: (cache) => new Oracle(cache, new Judge(cache.array)),
  };
}

export const belady = oracle(
  "No hardware: the fewest misses that any replacement policy could have had",
  Belady,
);
export const deferredBypass = oracle(
  "No hardware: LRU with the bypasses that hindsight shows to be best",
  DeferredBypass,
);
