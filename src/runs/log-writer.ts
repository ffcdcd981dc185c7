import { closeSync, openSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { fileError } from "../base/errors.js";
import { lineTooLong, TEXT_LIMIT } from "../base/limits.js";
import type { Epoch } from "../loop/loop.js";
import { epochLine, type LogHeader } from "./log-lines.js";
import type { Result } from "./result.js";

/** Short epochs are written together, up to this much text or this much simulated time. */
const MOST_PENDING_CHARACTERS = 2 ** 16;
const MOST_PENDING_SECONDS = 0.25e-3;

/**
 * Writes an interval log as the run goes. Every write is whole lines, and under gzip a whole
 * member, so a run that is killed leaves a file that any tool reads to the end.
 */
export class LogWriter {
  private readonly descriptor: number;
  private pending = "";
  private pendingSeconds = 0;

  constructor(
    private readonly path: string,
    private readonly header: LogHeader,
  ) {
    this.descriptor = this.attempt(() => openSync(path, "w"));
    this.add(header);
    this.flush();
  }

  addEpoch(epoch: Epoch): void {
    this.add(epochLine(epoch, this.header));
    this.pendingSeconds += epoch.sample.seconds;
    const isLong = this.pending.length >= MOST_PENDING_CHARACTERS;
    if (isLong || this.pendingSeconds >= MOST_PENDING_SECONDS) this.flush();
  }

  addResult(result: Result): void {
    this.add({ result });
  }

  close(): void {
    try {
      this.flush();
    } finally {
      closeSync(this.descriptor);
    }
  }

  private add(line: object): void {
    const text = JSON.stringify(line);
    // No reader would take it.
    if (text.length > TEXT_LIMIT) throw lineTooLong(`cannot write ${this.path}`);
    this.pending += `${text}\n`;
  }

  private flush(): void {
    const text = this.pending;
    this.pending = "";
    this.pendingSeconds = 0;
    if (text === "") return;
    const bytes = /\.gz$/i.test(this.path) ? gzipSync(text) : text;
    this.attempt(() => writeFileSync(this.descriptor, bytes));
  }

  private attempt<Value>(action: () => Value): Value {
    try {
      return action();
    } catch (cause) {
      throw fileError("write", this.path, cause);
    }
  }
}
