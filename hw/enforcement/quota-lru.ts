import { EMPTY } from "../cache/sentinels.js";
import { firstWays, type TagArray, WayList } from "../cache/tag-array.js";
import type { Partition } from "../contract/command.js";
import { sum } from "../contract/counts.js";
import type { Allocation } from "../contract/sample.js";
import type { Enforcement, Enforcer, Layout } from "./enforcement.js";

/**
 * UCP's victim rule, in Grøvdal's form. An empty way goes first. Then a core that holds its quota
 * in the set replaces a line of its own, and one below it takes from the cores above theirs.
 */
export class QuotaLru implements Enforcement {
  /** Whether the core that filled last was below its quota in that set. */
  protected wasShort = true;
  private quotas: readonly number[] = [];
  /** The quotas' sum. Ways beyond it take no fills. */
  private waysInUse = 0;
  private readonly held: Uint8Array;
  private readonly chosen: WayList;

  constructor(
    private readonly array: TagArray,
    cores: number,
  ) {
    this.held = new Uint8Array(cores);
    this.chosen = new WayList(array.ways);
  }

  apply(command: Partition): Layout {
    if (command.type === "way-quotas") this.quotas = [...command.ways];
    this.waysInUse = sum(this.quotas);
    return { inUse: firstWays(this.waysInUse), lost: [] };
  }

  allocation(core: number): Allocation {
    return this.waysInUse === 0 ? {} : { ways: this.quotas[core] };
  }

  candidates(set: number, core: number): WayList | undefined {
    const { quotas, waysInUse, held, chosen } = this;
    if (waysInUse === 0) return undefined;
    const { tags, owners, ways } = this.array;
    const base = set * ways;
    chosen.length = 0;
    for (let other = 0; other < held.length; other++) held[other] = 0;
    for (let way = 0; way < waysInUse; way++) {
      if (tags[base + way] === EMPTY) chosen.add(way);
      else held[owners[base + way]]++;
    }
    const hasQuota = held[core] >= quotas[core];
    this.wasShort = !hasQuota;
    if (chosen.length > 0) return chosen;
    for (let way = 0; way < waysInUse; way++) {
      const owner = owners[base + way];
      if (hasQuota ? owner === core : held[owner] > quotas[owner]) chosen.add(way);
    }
    return chosen;
  }
}

export const quotaLru: Enforcer = {
  summary: "Counts each core's lines in the set, and evicts from a core at or over its quota",
  commands: ["way-quotas"],
  create: (array, cores) => new QuotaLru(array, cores),
};
