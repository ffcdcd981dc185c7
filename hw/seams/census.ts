import { EMPTY } from "../tables/sentinels.js";
import { type TagArray, WayList } from "../tables/tag-array.js";

/** Who holds what in one set. Its cost goes with the ways, however many cores there are. */
export class Census {
  /** Per core: its lines in the set. */
  readonly held: Uint8Array;
  private readonly counted: Uint8Array;
  private readonly chosen: WayList;
  private base = 0;
  private ways = 0;

  constructor(
    private readonly array: TagArray,
    cores: number,
  ) {
    this.held = new Uint8Array(cores);
    this.counted = new Uint8Array(array.ways);
    this.chosen = new WayList(array.ways);
  }

  /** Counts the first so many ways of a set. Gives those that are empty, if any are. */
  take(set: number, ways = this.array.ways): WayList | undefined {
    const { held, counted, chosen } = this;
    const { tags, owners } = this.array;
    for (let way = 0; way < this.ways; way++) held[counted[way]] = 0;
    const base = set * this.array.ways;
    this.base = base;
    this.ways = ways;
    chosen.length = 0;
    for (let way = 0; way < ways; way++) {
      counted[way] = owners[base + way];
      if (tags[base + way] === EMPTY) chosen.add(way);
      else held[counted[way]]++;
    }
    return this.found;
  }

  // Each of these gives some ways of a full set, or undefined where there is none.

  ownedBy(core: number): WayList | undefined {
    const { counted, chosen } = this;
    chosen.length = 0;
    for (let way = 0; way < this.ways; way++) if (counted[way] === core) chosen.add(way);
    return this.found;
  }

  /** Those of the cores that hold more than their bounds. */
  above(bounds: ArrayLike<number>): WayList | undefined {
    const { held, counted, chosen } = this;
    chosen.length = 0;
    for (let way = 0; way < this.ways; way++) {
      if (held[counted[way]] > bounds[counted[way]]) chosen.add(way);
    }
    return this.found;
  }

  where(test: (owner: number, slot: number) => boolean): WayList | undefined {
    const { counted, chosen, base } = this;
    chosen.length = 0;
    for (let way = 0; way < this.ways; way++) if (test(counted[way], base + way)) chosen.add(way);
    return this.found;
  }

  private get found(): WayList | undefined {
    return this.chosen.length > 0 ? this.chosen : undefined;
  }
}
