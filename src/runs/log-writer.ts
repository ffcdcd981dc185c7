import { LineWriter } from "../base/files/line-writer.js";
import type { Epoch } from "../loop/loop.js";
import { epochLine, type LogHeader } from "./log-lines.js";
import type { Result } from "./result.js";

/** Short epochs are written together, up to this much simulated time. */
const MOST_PENDING_SECONDS = 0.25e-3;

/** Writes an interval log as the run goes. */
export class LogWriter {
  private readonly lines: LineWriter;
  private pendingSeconds = 0;

  constructor(
    path: string,
    private readonly header: LogHeader,
  ) {
    this.lines = new LineWriter(path);
    this.lines.add(header);
    this.lines.flush();
  }

  addEpoch(epoch: Epoch): void {
    this.lines.add(epochLine(epoch, this.header));
    this.pendingSeconds += epoch.sample.seconds;
    if (this.pendingSeconds < MOST_PENDING_SECONDS) return;
    this.pendingSeconds = 0;
    this.lines.flush();
  }

  addResult(result: Result): void {
    this.lines.add({ result });
  }

  close(): void {
    this.lines.close();
  }
}
