import type { GatingDescription } from "../contract/description.js";
import type { WayPicker } from "../seams/organisation.js";
import type { Random } from "../tables/random.js";

export function wayPicker({ pick }: GatingDescription, random: Random): WayPicker {
  return (among, count) => {
    const left = [...among];
    return Array.from({ length: Math.max(0, count) }, () =>
      left.splice(pick === "random" ? random.below(left.length) : -1, 1),
    ).flat();
  };
}
