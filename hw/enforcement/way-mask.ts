import type { Partition } from "../contract/command.js";
import { maskOfWays, waysOfMask } from "../contract/masks.js";
import type { Enforcement, Enforcer, Layout } from "../seams/enforcement.js";
import { WayList } from "../tables/tag-array.js";

/** Each core fills its own ways only, and hits in any. */
export class WayMask implements Enforcement {
  protected allowed: readonly WayList[] = [];

  apply(command: Partition): Layout {
    const masks = command.type === "way-masks" ? command.masks : [];
    const perCore =
      command.type === "way-quotas"
        ? contiguous(command.ways)
        : masks.map((mask) => waysOfMask(mask) ?? []);
    return this.allow(perCore);
  }

  protected allow(perCore: readonly (readonly number[])[]): Layout {
    this.allowed = perCore.map(WayList.of);
    return {
      inUse: [...new Set(perCore.flat())].sort((a, b) => a - b),
      allocations: perCore.map((ways) => ({ ways: ways.length, mask: maskOfWays(ways) })),
    };
  }

  candidates(_set: number, core: number): WayList | undefined {
    return this.allowed[core];
  }
}

/** Lays quotas side by side in core order, from way 0. */
function contiguous(quotas: readonly number[]): number[][] {
  let next = 0;
  return quotas.map((length) => Array.from({ length }, () => next++));
}

export const wayMask: Enforcer = {
  summary: "Limits each core's fills to a mask of ways, as Intel CAT does",
  commands: ["way-quotas", "way-masks"],
  create: () => new WayMask(),
};
