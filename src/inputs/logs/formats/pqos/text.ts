import type { Line } from "../../../../base/text/lines.js";
import { parseNumber } from "../../../../base/text/numbers.js";
import type { LogFormat, LogParser, Reading } from "../../parsing/format.js";
import { isMessage, separated } from "./messages.js";
import { isMetric, LABELS } from "./metrics.js";
import { PqosSamples } from "./samples.js";

interface Word {
  readonly text: string;
  /** The column after its last character. */
  readonly end: number;
}

const TIME = /^\s*TIME\s+(\S+\s+\d+:\d+:\d+)\s*$/i;

/** On a terminal, each sample starts by clearing the screen. */
function withoutEscapes(text: string): string {
  return text.replace(/\p{Cc}\[[\d;]*[a-z]/giu, "");
}

function wordsOf(text: string): Word[] {
  return [...text.matchAll(/\S+/g)].map((word) => ({
    text: word[0],
    end: word.index + word[0].length,
  }));
}

function isHeader(words: readonly Word[]): boolean {
  const names = words.map(({ text }) => text.toLowerCase());
  return names.some((name) => LABELS.includes(name)) && names.some(isMetric);
}

class PqosTextParser implements LogParser {
  private readonly samples: PqosSamples;
  private time: string | undefined;
  private header: readonly Word[] = [];
  private hasRows = false;
  private rowWidth = 0;

  constructor(private readonly reading: Reading) {
    this.samples = new PqosSamples(reading);
  }

  take(line: Line): void {
    for (const part of separated({ ...line, text: withoutEscapes(line.text) })) this.takePart(part);
  }

  pause(): void {
    if (this.hasRows) this.samples.pause();
  }

  end(): void {
    if (!this.hasRows) this.reading.cut ??= "its last sample has no group";
    this.samples.end();
  }

  private takePart(line: Line): void {
    const time = TIME.exec(line.text)?.[1];
    if (time) [this.time, this.hasRows] = [time, false];
    if (time || this.time === undefined || isMessage(line, this.reading)) return;
    const words = wordsOf(line.text);
    if (isHeader(words)) this.header = words;
    // A row starts with a list of CPUs or a process id. A damaged TIME line must not be passed over.
    else if (/^(?!\d|TIME\b).*[a-z]{3}/i.test(line.text.trimStart()))
      this.reading.passOver(line, "pqos");
    else this.row(words, line, this.time);
  }

  private row(words: readonly Word[], line: Line, time: string): void {
    const { header } = this;
    // pqos ends a line only when it starts the next, so a whole last line has no end either.
    const isPart = !line.isEnded && line.text.length < this.rowWidth && !hasAllCells(words, header);
    const cells = isPart ? undefined : aligned(words, header);
    if (!cells) this.reading.failToRead(line, "it does not fit pqos's header");
    const columns = header.map(({ text }) => text.toLowerCase());
    const text = (column: string): string => cells[columns.indexOf(column)] ?? "";
    const number = (column: string, isWhole: boolean): number | undefined => {
      const [, digits, thousands] = /^(.*?)(k?)$/i.exec(text(column)) ?? [];
      if (/^(|n\/a)$/i.test(digits)) return undefined;
      const value = parseNumber(digits, undefined, isWhole);
      if (value === undefined) this.reading.failToRead(line, `its ${column} is not a number`);
      return thousands ? value * 1000 : value;
    };
    this.samples.add({ line: line.number, time, columns, text, number }, !this.hasRows);
    this.hasRows = true;
    this.rowWidth = line.text.length;
  }
}

function hasAllCells(words: readonly Word[], header: readonly Word[]): boolean {
  return words.length === header.length && /\.\d|k$/i.test(words[words.length - 1].text);
}

/** A group leaves blanks for what it does not monitor. A value ends about where its title does. */
function aligned(words: readonly Word[], header: readonly Word[]): string[] | undefined {
  if (words.length === header.length) return words.map(({ text }) => text);
  if (words.length > header.length || words.length < 2) return undefined;
  const cells: string[] = [];
  for (const { text, end } of words) {
    const away = header.map((title) => Math.abs(title.end - end));
    const nearest = away.indexOf(Math.min(...away));
    if (nearest < cells.length || away[nearest] > 4) return undefined;
    cells[nearest] = text;
  }
  return cells;
}

export const pqosText: LogFormat = {
  id: "pqos",
  summary: "The output of pqos -m or -p",
  parser(reading) {
    const texts = reading.head.map(({ text }) => withoutEscapes(text));
    const fits =
      texts.some((text) => TIME.test(text)) && texts.some((text) => isHeader(wordsOf(text)));
    return fits ? new PqosTextParser(reading) : undefined;
  },
};
