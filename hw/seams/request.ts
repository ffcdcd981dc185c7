import { Kind } from "../programs/references.js";
import { WayList } from "../tables/tag-array.js";
import { Access } from "./monitor.js";

/** What a core is doing while an access of its is below its L1s. */
export class Origin {
  kind = Kind.Load;
  /** Its instruction's address, folded to 32 bits; 0 unless the machine needs it. */
  pc = 0;
}

/** The LLC access at hand, for the rules that go by more than the slot. It is refilled in place. */
export class Request {
  access = Access.Demand;
  core = 0;
  tag = 0;
  high = 0;
  origin = new Origin();
  /** The ways that this request's fill may take. */
  ways = new WayList(0);
  /** A rule sets this to start the memory access beside the lookup. */
  isEarly = false;

  /** Whether it asks for the line, as a write-back does not. */
  get isRead(): boolean {
    return this.access !== Access.Victim;
  }

  /** Tells the instructions of all cores apart, and their prefetches and own fetches from their data. */
  get instruction(): number {
    const purpose = this.access === Access.Prefetch ? 1 : this.origin.kind === Kind.Fetch ? 2 : 0;
    const stream = 3 * this.core + purpose;
    return this.origin.pc ^ Math.imul(stream, 0x9e3779b9);
  }
}
