import type { BranchesDescription } from "../../contract/description.js";
import { LruTable } from "../../tables/lru-table.js";
import { NONE } from "../../tables/sentinels.js";

const WAYS = 8;

/** A branch target buffer. Branches that lie within a few bytes of each other may have to share an entry. */
export class Btb {
  private readonly table: LruTable;
  /** Per entry: the branch whose target it has, and whether the last branch there was unconditional. */
  private readonly owners: Int32Array;
  private readonly isAlwaysTaken: Uint8Array;
  private readonly bytes: number;

  constructor({ btbEntries, btbBytes }: BranchesDescription) {
    this.table = new LruTable(Math.ceil(btbEntries / WAYS), WAYS);
    this.owners = new Int32Array(this.table.size);
    this.isAlwaysTaken = new Uint8Array(this.table.size);
    this.bytes = btbBytes;
  }

  /** Says whether it knew this taken branch. It does afterwards. */
  take(pc: number, isConditional: boolean): boolean {
    const { table, owners } = this;
    const key = this.keyOf(pc);
    const found = table.find(key);
    const entry = found === NONE ? table.insert(key) : found;
    const isKnown = found !== NONE && owners[entry] === pc;
    owners[entry] = pc;
    this.isAlwaysTaken[entry] = isConditional ? 0 : 1;
    return isKnown;
  }

  /** Says false if it took this untaken branch for an unconditional one beside it. */
  pass(pc: number): boolean {
    const entry = this.bytes === 1 ? NONE : this.table.find(this.keyOf(pc));
    if (entry === NONE || this.isAlwaysTaken[entry] === 0) return true;
    this.isAlwaysTaken[entry] = 0;
    return false;
  }

  private keyOf(pc: number): number {
    return ((pc >>> 0) / this.bytes) | 0;
  }
}
