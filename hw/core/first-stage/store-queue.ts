import type { CoreDescription } from "../../contract/description.js";
import { toTicks } from "../../contract/ticks.js";
import { NONE } from "../../tables/sentinels.js";
import { Moment, Moments } from "../../timing/moment.js";
import type { LlcPort } from "./llc-port.js";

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

  /** Where stores execute in order: when the last one did, and the least time between two. */
  private readonly executed = new Moment();
  private readonly spacing: number | undefined;
  private readonly cycle: number;

  constructor(
    core: CoreDescription,
    private readonly llc: LlcPort,
  ) {
    this.requests = new Float64Array(core.storeQueue);
    this.cycle = toTicks(1, core);
    this.spacing = core.storePorts && Math.ceil(this.cycle / core.storePorts);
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

  /** Gives when a load can have the store's data. It may delay the instruction's result. */
  execute(operands: Moment, result: Moment, now: number): Moment {
    const { executed, spacing, cycle } = this;
    if (spacing === undefined) return result;
    executed.add(spacing);
    executed.raise(operands.time + cycle, operands.dependence + cycle);
    executed.dependence = this.llc.unlessCovered(executed.dependence, now);
    result.raise(executed.time, executed.dependence);
    return executed;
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
