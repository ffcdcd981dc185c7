import { Kind } from "../programs/references.js";
import { Access } from "../seams/monitor.js";
import type { Request } from "../seams/request.js";
import type { TagArray } from "../tables/tag-array.js";

/** One event at a cache. The same object is filled in again for the next event, so copy what you keep. */
export interface CacheAccess {
  /** In `evict`, the line's owner. */
  readonly core: number;
  readonly set: number;
  /** -1 while the line has no way, as in a miss. */
  readonly way: number;
  readonly isHit: boolean;
  /** A load, a store or a fetch. */
  readonly isDemand: boolean;
  readonly type: "load" | "store" | "fetch" | "prefetch" | "write-back" | "eviction";
  /** The address over the line size. The upper half of a 64-bit address space counts as negative. */
  readonly line: number;
  /** Of the line's first byte, exactly. It is slower to use than `line`. */
  readonly address: bigint;
  /** The address of the instruction, folded to 32 bits. It is 0 for a write-back or an eviction. */
  readonly pc: number;
}

/** What a user's part sees of an access. Its private fields keep the simulator out of the user's reach. */
export class AccessView implements CacheAccess {
  core = 0;
  set = 0;
  way = 0;
  isHit = false;
  isDemand = false;
  #tag = 0;
  #high = 0;
  /** Undefined in an eviction. */
  #cause: Pick<Request, "access" | "origin"> | undefined;
  readonly #lineBytes: number;
  readonly #hasPcs: boolean;

  constructor(lineBytes: number, hasPcs: boolean) {
    this.#lineBytes = lineBytes;
    this.#hasPcs = hasPcs;
  }

  /** A request, and the way that has its line, or NONE. */
  static ofRequest(
    view: AccessView,
    request: Pick<Request, "access" | "origin" | "core" | "tag" | "high">,
    set: number,
    way: number,
  ): CacheAccess {
    view.core = request.core;
    view.set = set;
    view.way = way;
    view.isHit = way >= 0;
    view.isDemand = request.access === Access.Demand || request.access === Access.MoveUp;
    view.#tag = request.tag;
    view.#high = request.high;
    view.#cause = request;
    return view;
  }

  /** A line that is in the cache: one that a request has just filled, or without one, a line that leaves. */
  static ofLine(
    view: AccessView,
    array: TagArray,
    set: number,
    way: number,
    request?: Request,
  ): CacheAccess {
    const slot = set * array.ways + way;
    view.core = array.owners[slot];
    view.set = set;
    view.way = way;
    view.isHit = false;
    view.isDemand = request?.access === Access.Demand || request?.access === Access.MoveUp;
    view.#tag = array.tags[slot];
    view.#high = array.highs[slot];
    view.#cause = request;
    return view;
  }

  get type(): CacheAccess["type"] {
    if (!this.#cause) return "eviction";
    const { access, origin } = this.#cause;
    if (access === Access.Victim) return "write-back";
    if (access === Access.Prefetch) return "prefetch";
    return origin.kind === Kind.Fetch ? "fetch" : origin.kind === Kind.Load ? "load" : "store";
  }

  get line(): number {
    const bytes = this.#lineBytes;
    return this.#high * (2 ** 32 / bytes) + Math.floor((this.#tag >>> 0) / bytes);
  }

  get address(): bigint {
    const low = (this.#tag >>> 0) + 1 - this.#lineBytes;
    return (BigInt(this.#high >>> 0) << 32n) | BigInt(low);
  }

  get pc(): number {
    if (!this.#hasPcs) throw new Error("it reads access.pc, so give its definition needsPcs: true");
    const cause = this.#cause;
    return cause && cause.access !== Access.Victim ? cause.origin.pc >>> 0 : 0;
  }
}
