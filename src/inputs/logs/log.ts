import type { Chunks } from "../../base/bytes/chunks.js";
import { InputError, quote, unknownName } from "../../base/errors.js";
import { type Line, PAUSED, readLines } from "../../base/text/lines.js";
import { InputFile } from "../traces/containers/input-file.js";
import { candidatesFor } from "../traces/detect.js";
import { HEAD_BYTES } from "../traces/parsing/format.js";
import { locate } from "../traces/sources/location.js";
import { logFormats } from "./catalogue.js";
import { type Choices, type LogFormat, type LogParser, Reading } from "./parsing/format.js";
import { distinctNames, type Interval } from "./parsing/interval.js";
import { adviceOn } from "./unread-tools.js";

export interface LogOptions extends Choices {
  /** Told by content unless given. */
  readonly format?: string;
  /** Stops the reading, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** Intervals that are read ahead, to see what a log has before it is used. */
const PREVIEW = 32;

/** From a tool that is still running, so many must do. A first one may have only unknown values. */
const SHORT_PREVIEW = 2;

/** Opens a log of any format, to be read once. */
export async function openLog(path: string, options: LogOptions): Promise<Log> {
  const file = new InputFile(locate(path), {
    signal: options.signal,
    inSmallChunks: true,
    marksPauses: true,
  });
  try {
    return await Log.open(file, await file.open(), options);
  } catch (error) {
    file.close();
    throw error;
  }
}

export async function withLog<Value>(
  path: string,
  options: LogOptions,
  work: (log: Log) => Promise<Value>,
): Promise<Value> {
  const { signal } = options;
  let log: Log | undefined;
  try {
    log = await openLog(path, options);
    const value = await work(log);
    signal?.throwIfAborted();
    return value;
  } catch (error) {
    // Whatever broke as the file closed, the cause is the interruption.
    throw signal?.aborted ? signal.reason : error;
  } finally {
    log?.close();
  }
}

export class Log {
  /** Its first intervals. */
  preview: readonly Interval[] = [];
  /** Whether it has had to wait for a tool that is still writing. */
  isLive = false;
  private lastLine = 0;
  private hasEnded = false;

  private constructor(
    readonly format: LogFormat,
    readonly reading: Reading,
    private readonly parser: LogParser,
    private readonly file: InputFile,
    private readonly lines: AsyncIterator<Line[]>,
  ) {}

  static async open(file: InputFile, content: Chunks, options: LogOptions): Promise<Log> {
    const { format: id } = options;
    const { label } = file;
    const candidates = logFormats.filter((format) => id === undefined || format.id === id);
    if (candidates.length === 0) throw unknownName("log format", id ?? "", logFormats);
    const start = Buffer.from(await content.peek(HEAD_BYTES));
    if (start.subarray(0, 64).includes(0)) throw notALog(file, start, candidates);
    const lines = readLines(label, content)[Symbol.asyncIterator]();
    for await (const head of headsOf(lines)) {
      const reading = new Reading(label, head, options);
      for (const format of candidates) {
        const parser = format.parser(reading);
        if (parser) return new Log(format, reading, parser, file, lines).previewed();
      }
    }
    throw notALog(file, start, candidates);
  }

  private async previewed(): Promise<Log> {
    const { reading } = this;
    this.parse(reading.head);
    const wanted = (): number => (this.isLive ? SHORT_PREVIEW : PREVIEW);
    while (reading.intervals.length < wanted() && !this.hasEnded) await this.readOn();
    this.preview = reading.intervals.slice(0, PREVIEW);
    reading.reviewChoices();
    return this;
  }

  get path(): string {
    return this.file.location.path;
  }

  /** The names of the cores in the log's first intervals. */
  get coreNames(): string[] {
    return [...new Set(this.preview.flatMap(({ places }) => distinctNames(places)))];
  }

  /** The LLC's ways, where its shadow tags tell them. */
  get shadowedWays(): number | undefined {
    const places = this.preview.flatMap((interval) => interval.places);
    return (
      this.reading.header?.machine.llc.ways ?? places.find(({ umon }) => umon)?.umon?.hits.length
    );
  }

  /** The LLC's ways, where the log tells them in any way. */
  get llcWays(): number | undefined {
    return this.reading.replayed?.llcWays ?? this.shadowedWays;
  }

  close(): void {
    this.file.close();
  }

  /** All its intervals, some at a time. */
  async *batches(): AsyncIterable<readonly Interval[]> {
    for (;;) {
      yield this.reading.intervals.splice(0);
      if (this.hasEnded) return;
      await this.readOn();
    }
  }

  private async readOn(): Promise<void> {
    const { done, value } = await this.lines.next();
    if (value === PAUSED) {
      this.isLive = true;
      return this.parser.pause?.();
    }
    if (!done) return this.parse(value);
    const { reading, file } = this;
    this.hasEnded = true;
    if (file.fault && !file.fault.isCut) reading.fail(this.lastLine + 1, file.fault.reason);
    reading.cut ??= file.fault && `${file.fault.reason}, after line ${this.lastLine}`;
    this.parser.end();
  }

  private parse(lines: readonly Line[]): void {
    for (const line of lines) {
      if (line.isEnded) this.parseWhole(line);
      else this.parseLast(line);
    }
  }

  private parseWhole(line: Line): void {
    if (line.text.includes("\0")) this.reading.fail(line.number, "this is not text");
    this.parser.take(line);
    this.lastLine = line.number;
  }

  /** An editor leaves a whole line without its end, and a killed program a part of one. */
  private parseLast(line: Line): void {
    if (this.file.fault) return;
    try {
      this.parser.take(line);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.reading.cut = `it ends within line ${line.number}`;
    }
  }
}

/** The first lines. A tool that is still running also gives those so far whenever it pauses. */
async function* headsOf(lines: AsyncIterator<Line[]>): AsyncIterable<Line[]> {
  let [head, length]: [Line[], number] = [[], 0];
  while (length < HEAD_BYTES) {
    const { done, value } = await lines.next();
    if (done) break;
    if (value === PAUSED) yield head;
    head = head.concat(value);
    for (const { text } of value) length += text.length + 1;
  }
  yield head;
}

/** No format knows the file. */
export class UnknownLog extends InputError {}

function notALog(
  { label, fault }: InputFile,
  start: Buffer,
  candidates: readonly LogFormat[],
): InputError {
  const text = start.toString().trim();
  if (fault) return new InputError(`${label} has no whole interval: ${fault.reason}`);
  if (text === "") return new InputError(`${label} is empty`);
  const advice = adviceOn(text);
  if (advice) return new InputError(`${label} is ${advice}`);
  const [trace] = candidatesFor(start);
  if (trace) {
    return new InputError(`${label} is a ${trace.id} trace, not a log. Give it to run --trace`);
  }
  const found = start.includes(0)
    ? `it starts with the bytes ${start.toString("hex", 0, 12)}`
    : `its first line is ${quote(text.split(/[\r\n]/, 1)[0])}`;
  const ids = candidates.map(({ id }) => id).join(", ");
  return new UnknownLog(
    candidates.length === 1
      ? `${label} is not a log of the format ${ids}: ${found}`
      : `${label} is in no known log format: ${found}. The formats are ${ids}. ` +
          "perf needs -I, and a table of your own a column time_s, duration_s or epoch, and one such as instructions or llc_misses",
  );
}
