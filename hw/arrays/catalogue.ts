import type { Store } from "../seams/organisation.js";
import type { CacheArray } from "./cache-array.js";
import { SetArray } from "./set-array.js";
import { ZCache } from "./zcache.js";

const arrays = { "set-associative": SetArray, zcache: ZCache };

export function arrayOf(cache: Store): CacheArray {
  return new arrays[cache.machine.llc.array](cache);
}
