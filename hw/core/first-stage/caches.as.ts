// The module's side of the private caches. A line is its address with the offset bits set.
import { LAST_LINES_BYTES, LAST_LINES_MASK, LastLine } from "../../cache/last-lines-layout.js";
import { Kind } from "../../programs/kinds.js";
import { type Moment, momentOf } from "../../timing/moment.as.js";
import { showClock } from "./clock.as.js";
import { exchange, received, send } from "./exchange.as.js";
import { Exchanged } from "./exchange.js";

declare const lineBits: i32;

// `FirstStage` has these as methods, and says what they do.
declare function tryHit(kind: Kind, tag: i32, high: i32): boolean;
declare function mayLeaveL1(kind: Kind, record: i32): boolean;
declare function leaveL1(kind: Kind, tag: i32, high: i32): void;
declare function readPageTable(tag: i32, high: i32): void;

const LAST_FETCHED = memory.data(LAST_LINES_BYTES, 32);
const LAST_ACCESSED = memory.data(LAST_LINES_BYTES, 32);

/** When the line of the last load that hit has come, or will. */
export let arrival = momentOf(0, 0);

let fetchHits: u64 = 0;
let dataHits: u64 = 0;

/** Where the `LastLines` of the L1 that serves this kind are. */
export function lastLinesAddress(kind: Kind): usize {
  return kind === Kind.Fetch ? LAST_FETCHED : LAST_ACCESSED;
}

/** Serves a fetch, load or store that needs nothing but its L1. Any other is left undone. */
// @inline
export function hits(kind: Kind, line: u64): boolean {
  const lines = lastLinesAddress(kind);
  const entry =
    lines + ((u32(line) >>> lineBits) & load<u32>(lines + LAST_LINES_MASK)) * LastLine.End;
  if (load<u64>(entry + (kind === Kind.Store ? LastLine.Writable : LastLine.Readable)) !== line) {
    return searchL1(kind, line);
  }
  if (kind === Kind.Fetch) fetchHits++;
  else dataHits++;
  if (kind === Kind.Load) arrival = v128.load(entry + LastLine.Arrival);
  return true;
}

export function searchL1(kind: Kind, line: u64): boolean {
  const isHit = tryHit(kind, i32(line), i32(line >>> 32));
  arrival = received();
  return isHit;
}

export function countRefetches(count: u32): void {
  fetchHits += count;
}

/** Hands over the hits that the L1s have not heard of. */
export function showHits(): void {
  exchange[Exchanged.FetchHits] = f64(i64(fetchHits));
  exchange[Exchanged.DataHits] = f64(i64(dataHits));
  fetchHits = 0;
  dataHits = 0;
}

/** Says false if the first stage has to pause before this record's access can leave the L1s. */
export function mayMiss(kind: Kind, record: i32): boolean {
  showClock();
  return mayLeaveL1(kind, record);
}

/** Sends an access through the caches, and gives when it is answered. */
export function miss(kind: Kind, line: u64, at: Moment): Moment {
  send(at);
  leaveL1(kind, i32(line), i32(line >>> 32));
  return received();
}

/** The same for a step of a page walk. */
export function walkTo(line: u64, at: Moment): Moment {
  send(at);
  readPageTable(i32(line), i32(line >>> 32));
  return received();
}
