import type { CacheDescription, MachineDescription } from "../contract/description.js";
import type { Geometry } from "../contract/geometry.js";
import { toTicks } from "../contract/ticks.js";
import { inOrderOfEviction } from "../replacement/orders/order.js";
import type { WayPicker } from "../seams/organisation.js";
import type { Replacement } from "../seams/replacement.js";
import type { Random } from "../tables/random.js";
import { EMPTY } from "../tables/sentinels.js";
import { firstWays, TagArray, WayList } from "../tables/tag-array.js";
import { wayPicker } from "./way-picker.js";

/** What its gates need of a cache. */
export interface Resizable {
  readonly array: TagArray;
  /** Its replacement policy, if asking that for victims teaches it nothing. */
  readonly ranking: Replacement | undefined;
  /** Empties a full slot as a fill would, so that a dirty line goes down. */
  evict(slot: number, now: number): void;
  /** Goes on with an array of another shape, under a fresh replacement policy. */
  install(array: TagArray): void;
  /** A line has been placed. */
  noteFill(set: number, way: number): void;
}

/**
 * Powers parts of one cache on and off. A way is emptied before it goes off, and takes no fills
 * while it is. Each change gives the ticks for which it keeps the cache busy.
 */
export class Gates {
  powered: WayList;
  readonly pick: WayPicker;

  constructor(
    private readonly cache: Resizable,
    private readonly description: CacheDescription,
    private readonly machine: MachineDescription,
    random: Random,
  ) {
    this.powered = WayList.first(description.ways);
    this.pick = wayPicker(machine.gating, random);
  }

  get active(): Geometry {
    return { sets: this.cache.array.sets, ways: this.powered.length };
  }

  resize(size: Geometry, now: number): number {
    if (size.sets !== this.cache.array.sets) return this.reindex(size, now);
    const on = this.powered.toArray();
    const going = this.pick(on, on.length - size.ways);
    const every = firstWays(this.cache.array.ways);
    const waking = every.filter((way) => !on.includes(way));
    const wanted = [...on.filter((way) => !going.includes(way)), ...waking].slice(0, size.ways);
    return this.power(wanted, [], now);
  }

  /** Leaves just the wanted ways on. The lost ones are emptied even if they stay on. */
  power(wanted: readonly number[], lost: readonly number[], now: number): number {
    const { array } = this.cache;
    const on = this.powered.toArray();
    const emptied = on.filter((way) => !wanted.includes(way) || lost.includes(way));
    this.powered = WayList.of(wanted.toSorted((a, b) => a - b));
    for (const way of emptied) {
      for (let slot = way; slot < array.tags.length; slot += array.ways) {
        if (array.tags[slot] !== EMPTY) this.cache.evict(slot, now);
      }
    }
    array.confineTo(this.powered);
    const woken = wanted.filter((way) => !on.includes(way));
    return this.cost(emptied.length * array.sets, woken.length);
  }

  /** A line stays only if its set and its way are the same in the new shape. */
  private reindex({ sets, ways }: Geometry, now: number): number {
    const { cache, description, active } = this;
    const { array: old, ranking: oldOrder } = cache;
    const room = Math.floor(description.size / this.machine.line / sets);
    const array = new TagArray({ sets, ways: Math.min(description.ways, room) }, old.addressing);
    for (let slot = 0; slot < old.tags.length; slot++) {
      if (old.tags[slot] === EMPTY) continue;
      const keepsSet = array.setOf(old.tags[slot], old.highs[slot]) === Math.floor(slot / old.ways);
      if (!keepsSet || slot % old.ways >= ways) cache.evict(slot, now);
    }
    cache.install(array);
    for (let set = 0; set < Math.min(sets, old.sets); set++) {
      for (const way of inOrderOfEviction(old, oldOrder, set)) {
        const [from, to] = [set * old.ways + way, set * array.ways + way];
        array.place(to, old.tags[from], old.highs[from], old.owners[from], old.filledBy[from]);
        array.dirty[to] = old.dirty[from];
        cache.noteFill(set, way);
      }
    }
    this.powered = WayList.first(ways);
    array.confineTo(this.powered);
    const woken = sets > active.sets ? ways : Math.max(0, ways - active.ways);
    return this.cost(active.sets * active.ways, woken);
  }

  private cost(linesWalked: number, waysWoken: number): number {
    const { gating, core } = this.machine;
    return toTicks(linesWalked * gating.walkCycles + waysWoken * this.description.wakeCycles, core);
  }
}
