import type { Line } from "../../../../base/text/lines.js";
import { parseNumber } from "../../../../base/text/numbers.js";
import type { LogFormat, LogParser, Reading } from "../../parsing/format.js";
import { isMessage } from "./messages.js";
import { PqosSamples } from "./samples.js";

/** An element with its text, a declaration or comment, or any other tag. */
const TOKEN = /<(\w+)>([^<]*)<\/\1>|<[?!].*?>|<(\/?\w+)\s*\/?>|\S[^<]*/gi;

/** pqos writes flat records with no attributes or entities, and leaves the root open when killed. */
class PqosXmlParser implements LogParser {
  private readonly samples: PqosSamples;
  private isInRoot = false;
  private record: { line: number; fields: Map<string, string> } | undefined;

  constructor(private readonly reading: Reading) {
    this.samples = new PqosSamples(reading);
  }

  take(line: Line): void {
    if (!line.text.includes("<") && !this.record) {
      if (this.isInRoot && !isMessage(line, this.reading)) this.reading.passOver(line, "pqos");
      return;
    }
    for (const [token, element, content, tag = ""] of line.text.matchAll(TOKEN)) {
      const { record } = this;
      const name = tag.toLowerCase();
      if (element && record) record.fields.set(element.toLowerCase(), content.trim());
      else if (name === "record" && !record) this.record = { line: line.number, fields: new Map() };
      else if (name === "/record" && record) this.add(record.line, record.fields);
      else if (/^\/?records$/.test(name) && !record) this.isInRoot = name === "records";
      else if (this.isInRoot && !/^<[?!]|\/>$|^(WARN|NOTE|INFO)/.test(token)) {
        this.reading.failToRead(line, "it is not a part of a pqos record");
      }
    }
  }

  pause(): void {
    if (!this.record) this.samples.pause();
  }

  end(): void {
    if (this.isInRoot) this.reading.cut ??= "its records are never closed";
    this.samples.end();
  }

  private add(line: number, fields: ReadonlyMap<string, string>): void {
    const text = (column: string): string => fields.get(column) ?? "";
    const number = (column: string, isWhole: boolean): number | undefined =>
      /^(|n\/a)$/i.test(text(column))
        ? undefined
        : (parseNumber(text(column), undefined, isWhole) ??
          this.reading.fail(line, `the record's ${column} is not a number`));
    this.record = undefined;
    this.samples.add({ line, time: text("time"), columns: [...fields.keys()], text, number });
  }
}

export const pqosXml: LogFormat = {
  id: "pqos-xml",
  summary: "The same with -u xml",
  parser: (reading) =>
    reading.head.some(({ text }) => /<records>/i.test(text))
      ? new PqosXmlParser(reading)
      : undefined,
};
