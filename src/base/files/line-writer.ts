import { closeSync, openSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { fileError } from "../errors.js";
import { lineTooLong, TEXT_LIMIT } from "../limits.js";

const MOST_PENDING_CHARACTERS = 2 ** 16;

/**
 * Writes JSON lines as they come. Every write is whole lines, and under gzip a whole member, so a
 * program that is killed leaves a file that any tool reads to the end.
 */
export class LineWriter {
  private readonly descriptor: number;
  private pending = "";

  constructor(private readonly path: string) {
    this.descriptor = this.attempt(() => openSync(path, "w"));
  }

  add(line: object): void {
    const text = JSON.stringify(line);
    // No reader would take it.
    if (text.length > TEXT_LIMIT) throw lineTooLong(`cannot write ${this.path}`);
    this.pending += `${text}\n`;
    if (this.pending.length >= MOST_PENDING_CHARACTERS) this.flush();
  }

  flush(): void {
    const text = this.pending;
    this.pending = "";
    if (text === "") return;
    const bytes = /\.gz$/i.test(this.path) ? gzipSync(text) : text;
    this.attempt(() => writeFileSync(this.descriptor, bytes));
  }

  close(): void {
    try {
      this.flush();
    } finally {
      closeSync(this.descriptor);
    }
  }

  private attempt<Value>(action: () => Value): Value {
    try {
      return action();
    } catch (cause) {
      throw fileError("write", this.path, cause);
    }
  }
}
