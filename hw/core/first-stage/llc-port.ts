import type { Port } from "../../seams/port.js";
import type { EventSink } from "../../timing/event-sink.js";
import { Op, REQUEST_SLOTS } from "../../timing/events.js";
import { Moment, PER_REQUEST } from "../../timing/moment.js";

/** The first stage takes older requests as answered. */
export const REMEMBERED = REQUEST_SLOTS / 2;

/** Each time that so many more requests are made, those that are forgotten must have issued. */
const ISSUE_CHECK = REQUEST_SLOTS / 4;

const AT_DISPATCH = new Moment();

/** The LLC as the first stage sees it. It numbers the requests and answers each at once. */
export class LlcPort implements Port {
  readonly latency = 0;
  private requests = 0;

  /** `remember` hears of each request's number, and gives the least dependence that is not forgotten. */
  constructor(
    private readonly sink: EventSink,
    private readonly takesCleanVictims: boolean,
    private readonly remember: (request: number) => number,
  ) {}

  get filledDirty(): boolean {
    return this.sink.filledDirty;
  }

  restart(): void {
    this.requests = 0;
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

  upgrade(tag: number, high: number, at: Moment): void {
    this.request(Op.Upgrade, tag, high, at);
  }

  takeVictim(tag: number, high: number, dirty: boolean): void {
    if (dirty) this.sink.request(Op.WriteBack, tag, high, AT_DISPATCH);
    else if (this.takesCleanVictims) this.sink.request(Op.CleanVictim, tag, high, AT_DISPATCH);
  }

  private request(op: Op, tag: number, high: number, at: Moment): void {
    const request = ++this.requests;
    if (at.dependence < this.remember(request)) at.dependence = 0;
    this.sink.request(op, tag, high, at);
    at.dependence = request * PER_REQUEST;
    if (request > REMEMBERED && request % ISSUE_CHECK === 0) {
      this.sink.wait(Op.WaitForIssue, (request - REMEMBERED) * PER_REQUEST);
    }
  }
}
