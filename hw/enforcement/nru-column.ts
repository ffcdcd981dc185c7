import type { Partition } from "../contract/command.js";
import { Nru } from "../replacement/orders/nru.js";
import type { Enforcer, Layout } from "../seams/enforcement.js";
import type { TagArray } from "../tables/tag-array.js";
import { WayMask } from "./way-mask.js";

/** Moretó's column caching under NRU. Each core's ways age by themselves. */
class NruColumn extends WayMask {
  readonly replacement: Nru;

  constructor(array: TagArray) {
    super();
    this.replacement = new Nru(array);
  }

  override apply(command: Partition): Layout {
    const layout = super.apply(command);
    this.replacement.partition(this.allowed);
    return layout;
  }
}

export const nruColumn: Enforcer = {
  summary: "Way masks over not-recently-used bits, which are cleared within each core's ways",
  commands: ["way-quotas", "way-masks"],
  hasOwnReplacement: true,
  create: ({ array }) => new NruColumn(array),
};
