import type { Port } from "../../seams/port.js";
import { type EventSink, Op, REQUEST_SLOTS } from "../../timing/events.js";
import { Moment, PER_REQUEST, requestOf } from "../../timing/moment.js";

const REMEMBERED = REQUEST_SLOTS / 2;
const SLOT_BITS = REMEMBERED - 1;

/** Each time that so many more requests are made, those that are forgotten must have issued. */
const ISSUE_CHECK = REQUEST_SLOTS / 4;

const AT_DISPATCH = new Moment();

/**
 * The LLC as the first stage sees it. It numbers the requests and answers each at once, and it knows
 * which dependences can still hold up the core.
 */
export class LlcPort implements Port {
  readonly latency = 0;
  /** The number of the last request. */
  requests = 0;

  /** Any dependence below this is on a request that has been forgotten. */
  private floor = PER_REQUEST;
  /** Per request: the largest distance that dispatch has waited for, less the base time of that wait. */
  private readonly covered = new Float64Array(REMEMBERED);

  constructor(
    private readonly sink: EventSink,
    private readonly takesCleanVictims: boolean,
  ) {}

  get filledDirty(): boolean {
    return this.sink.filledDirty;
  }

  read(tag: number, high: number, at: Moment): void {
    this.request(Op.Read, tag, high, at);
  }

  fill(tag: number, high: number, at: Moment): void {
    this.request(Op.Fill, tag, high, at);
  }

  fillAhead(tag: number, high: number, at: Moment): void {
    this.request(Op.FillAhead, tag, high, at);
  }

  write(tag: number, high: number, at: Moment): void {
    this.request(Op.Write, tag, high, at);
  }

  takeVictim(tag: number, high: number, dirty: boolean): void {
    if (dirty) this.sink.request(Op.WriteBack, tag, high, AT_DISPATCH);
    else if (this.takesCleanVictims) this.sink.request(Op.CleanVictim, tag, high, AT_DISPATCH);
  }

  /** The dependence, or 0 if the value is surely there by this base time. */
  unlessCovered(dependence: number, now: number): number {
    if (dependence < this.floor) return 0;
    const request = requestOf(dependence);
    const distance = dependence - request * PER_REQUEST;
    // A longer distance would run over into the request's number. Its chain is in the base time too.
    const isOpen = distance - now > this.covered[request & SLOT_BITS] && 2 * distance < PER_REQUEST;
    return isOpen ? dependence : 0;
  }

  /** Dispatch needs a value at this base time. */
  waitFor(dependence: number, now: number): void {
    if (this.unlessCovered(dependence, now) === 0) return;
    const request = requestOf(dependence);
    this.covered[request & SLOT_BITS] = dependence - request * PER_REQUEST - now;
    this.sink.wait(Op.Wait, dependence);
  }

  waitForIssue(request: number): void {
    if (request * PER_REQUEST >= this.floor) this.sink.wait(Op.WaitForIssue, request * PER_REQUEST);
  }

  /** Takes the requests up to this one as answered long ago. */
  forget(request: number): void {
    this.floor = Math.max(this.floor, (request + 1) * PER_REQUEST);
  }

  private request(op: Op, tag: number, high: number, at: Moment): void {
    const request = ++this.requests;
    this.forget(request - REMEMBERED);
    if (at.dependence < this.floor) at.dependence = 0;
    this.covered[request & SLOT_BITS] = Number.NEGATIVE_INFINITY;
    this.sink.request(op, tag, high, at);
    at.dependence = request * PER_REQUEST;
    if (request > REMEMBERED && request % ISSUE_CHECK === 0) {
      this.sink.wait(Op.WaitForIssue, (request - REMEMBERED) * PER_REQUEST);
    }
  }
}
