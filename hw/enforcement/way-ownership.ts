import type { Partition } from "../contract/command.js";
import type { Enforcer, Layout } from "../seams/enforcement.js";
import type { WayPicker } from "../seams/organisation.js";
import { firstWays } from "../tables/tag-array.js";
import { WayMask } from "./way-mask.js";

/**
 * Each way has at most one owner, and no other core looks into it. A core keeps as many of its ways
 * as its quota allows. One that grows takes ways just given up before it wakes any.
 */
class WayOwnership extends WayMask {
  private owned: readonly (readonly number[])[] | undefined;

  constructor(
    private readonly everyWay: readonly number[],
    private readonly pick: WayPicker,
  ) {
    super();
  }

  override apply(command: Partition): Layout {
    const quotas = command.type === "way-quotas" ? command.ways : [];
    const before = this.owned ?? quotas.map(() => []);
    // Until the first partition, any way may hold any core's lines.
    const lost = this.owned
      ? before.flatMap((ways, core) => this.pick(ways, ways.length - quotas[core]))
      : this.everyWay;
    const held = new Set([...before.flat(), ...lost]);
    const free = [...lost, ...this.everyWay.filter((way) => !held.has(way))];
    this.owned = before.map((ways, core) => {
      const kept = ways.filter((way) => !lost.includes(way));
      return [...kept, ...free.splice(0, quotas[core] - kept.length)].sort((a, b) => a - b);
    });
    return { ...this.allow(this.owned), lost };
  }
}

export const wayOwnership: Enforcer = {
  summary: "Gives each way one owner, and flushes a way that changes hands",
  commands: ["way-quotas"],
  create: ({ array, gates }) => new WayOwnership(firstWays(array.ways), gates.pick),
};
