import { NONE } from "../cache/sentinels.js";
import type { CoreDescription } from "../contract/description.js";
import type { LlcPort } from "./llc-port.js";
import { type Moment, Moments } from "./moment.js";

/** Stores are found by these bits of their address, so of two that share them the older is lost. */
const PLACES = 1024;

function placeOf(low: number): number {
  return (low ^ (low >>> 10)) & (PLACES - 1);
}

/**
 * The stores that have not left the core. A store leaves once all older instructions are done and,
 * if it needs the LLC, its request has issued. Until then a load of its address takes its data.
 */
export class StoreQueue {
  /** False while no store has had an operand, as in a trace without registers. */
  forwards = false;

  private readonly lows = new Int32Array(PLACES);
  private readonly highs = new Int32Array(PLACES);
  private readonly data = new Moments(PLACES);
  private readonly commits = new Moments(PLACES);

  /** A ring with each store's last LLC request, or 0. */
  private readonly requests: Float64Array;
  private newest = 0;

  constructor(
    { storeQueue }: CoreDescription,
    private readonly llc: LlcPort,
  ) {
    this.requests = new Float64Array(storeQueue);
  }

  /** Gives a new store the oldest one's entry. Says whether dispatch may have to wait for that. */
  enter(): boolean {
    const { requests } = this;
    const at = this.newest + 1 === requests.length ? 0 : this.newest + 1;
    this.newest = at;
    if (requests[at] === 0) return false;
    this.llc.waitForIssue(requests[at]);
    requests[at] = 0;
    return true;
  }

  /** The newest store has made the last request. */
  noteRequest(): void {
    this.requests[this.newest] = this.llc.requests;
  }

  keep(low: number, high: number, data: Moment, commit: Moment): void {
    const place = placeOf(low);
    this.forwards = true;
    this.lows[place] = low;
    this.highs[place] = high;
    this.data.set(place, data);
    this.commits.set(place, commit);
  }

  /** The place of a store to this address that may not have left by this base time, or NONE. */
  find(low: number, high: number, now: number): number {
    const { commits } = this;
    const place = placeOf(low);
    if (this.lows[place] !== low || this.highs[place] !== high) return NONE;
    const isQueued =
      commits.timeOf(place) > now || this.llc.unlessCovered(commits.dependenceOf(place), now) !== 0;
    return isQueued ? place : NONE;
  }

  /** Makes a load no earlier than that store's data. */
  delay(load: Moment, place: number): void {
    this.data.delay(load, place);
  }
}
