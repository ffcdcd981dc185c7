import { defineOrder, type ReplacementOrder } from "../../seams/replacement.js";
import { Lru } from "./lru.js";

/** LRU in which only a fill counts as a use. */
class Fifo extends Lru {
  override hit(): void {}
}

export const fifo: ReplacementOrder<"fifo"> = defineOrder({
  id: "fifo",
  summary: "Evicts the line that was filled first",
  create: (geometry) => new Fifo(geometry),
});
