// Takes a record's access through the TLBs and the private caches. Each step says false if the first
// stage has to pause, and the same record then comes again.
import { Kind } from "../../programs/kinds.js";
import { highs, lows, sizes } from "../../programs/references.as.js";
import { after, latest, type Moment, momentOf } from "../../timing/moment.as.js";
import { physical } from "../paging/frames.as.js";
import type { Tlb } from "../paging/tlb.as.js";
import { codeTlb, dataTlb, refill } from "../paging/translation.as.js";
import * as caches from "./caches.as.js";
import { now } from "./clock.as.js";
import { exchange, isBlocked } from "./exchange.as.js";
import { Exchanged } from "./exchange.js";
import * as frontEnd from "./front-end.as.js";
import * as instruction from "./instruction.as.js";
import { book } from "./load-ports.as.js";
import { lastRequest, settled } from "./requests.as.js";
import * as stores from "./store-queue.as.js";
import * as window from "./window.as.js";

declare const line: i32;
declare const lineBits: i32;
declare const hasL1i: boolean;
declare const hasL1d: boolean;
declare const isCoherent: boolean;
declare const hasTlbs: boolean;
declare const scattersPages: boolean;
/** The latencies of the first levels that a fetch and a load reach. */
declare const fetchTicks: f64;
declare const loadTicks: f64;

/** A longer access takes the general path. On some machines all do. */
const mostPlainBytes = hasL1i && hasL1d && !hasTlbs && !scattersPages && !isCoherent ? line : -1;

/** Of the record at hand, before a pause. */
let linesDone = 0;

/** A fetch, load or store. Nearly all lie in one line, and are spared the general path. */
// @inline
export function access(kind: Kind, record: i32): boolean {
  const address = addressAt(record);
  if ((i32(address) & (line - 1)) + sizes[record] > mostPlainBytes) {
    return accessEachLine(kind, record);
  }
  const tag = address | (line - 1);
  if (!caches.hits(kind, tag)) return leaveL1(kind, record, tag, earliest(kind));
  if (kind === Kind.Load) hit(address, earliest(kind));
  else if (kind === Kind.Store) instruction.enterStore(address);
  return true;
}

export function accessEachLine(kind: Kind, record: i32): boolean {
  const address = addressAt(record);
  const lines = ((i32(address) & (line - 1)) + sizes[record] + line - 1) >>> lineBits;
  for (; linesDone < lines; linesDone++) {
    if (!accessLine(kind, record, (address | (line - 1)) + linesDone * line)) return false;
  }
  linesDone = 0;
  return true;
}

function accessLine(kind: Kind, record: i32, virtualTag: u64): boolean {
  let at = earliest(kind);
  if (hasTlbs) {
    const tlb = kind === Kind.Fetch ? codeTlb : dataTlb;
    if (!tlb.find(virtualTag)) {
      if (!missTlb(tlb, kind, record, virtualTag, at)) return false;
      // It starts again after the walk, as it does if it pauses there, so that a pause changes no time.
      at = earliest(kind);
    }
    at = tlb.delay(at);
  }
  const tag = physical(virtualTag);
  const hasL1 = kind === Kind.Fetch ? hasL1i : hasL1d && kind !== Kind.WriteBack;
  if (isCoherent) showBytes(record);
  // The directory must hear of every store, so none is served inside the module.
  const isWatched = isCoherent && kind === Kind.Store;
  const isHit = hasL1 && (isWatched ? caches.searchL1(kind, tag) : caches.hits(kind, tag));
  if (!isHit) return leaveL1(kind, record, tag, at);
  if (kind === Kind.Load) hit(addressAt(record), at);
  else if (kind === Kind.Store) instruction.enterStore(addressAt(record));
  return true;
}

function showBytes(record: i32): void {
  const first = (i32(lows[record]) & (line - 1)) - linesDone * line;
  exchange[Exchanged.FirstByte] = max(0, first);
  exchange[Exchanged.EndByte] = min(line, first + sizes[record]);
}

/** When an access could start, if nothing but its instruction held it up. */
// @inline
function earliest(kind: Kind): Moment {
  if (kind !== Kind.Fetch) instruction.start();
  return kind === Kind.Load ? instruction.operands : momentOf(now, 0);
}

function missTlb(tlb: Tlb, kind: Kind, record: i32, tag: u64, at: Moment): boolean {
  if (!caches.mayMiss(Kind.Load, record)) return false;
  const start = kind === Kind.Store ? instruction.afterCommit(at) : at;
  const arrival = refill(tlb, tag, start, caches.walkTo);
  if (kind === Kind.Fetch) frontEnd.fetch(arrival);
  window.interrupt();
  return true;
}

/** A load has found its line in the L1D. */
// @inline
function hit(address: u64, at: Moment): void {
  instruction.completeLoad(address, latest(after(book(at), loadTicks), caches.arrival));
}

function leaveL1(kind: Kind, record: i32, tag: u64, unsettled: Moment): boolean {
  if (!caches.mayMiss(kind, record)) return false;
  const at = settled(unsettled);
  if (kind === Kind.Load) {
    instruction.completeLoad(addressAt(record), caches.miss(kind, tag, book(at)));
  } else if (kind === Kind.Store) {
    const before = lastRequest;
    caches.miss(kind, tag, instruction.afterCommit(at));
    instruction.enterStore(addressAt(record));
    if (lastRequest > before) stores.noteRequest();
  } else if (kind === Kind.Fetch) {
    // The front end is pipelined, which hides the first level's latency.
    frontEnd.fetch(after(caches.miss(kind, tag, at), -fetchTicks));
  } else caches.miss(kind, tag, at);
  if (isBlocked()) window.interrupt();
  return true;
}

function addressAt(record: i32): u64 {
  return (u64(highs[record]) << 32) | lows[record];
}
