import { Kind, type References } from "../../../../../hw/programs/references.js";
import type { TraceFormat } from "../../parsing/format.js";
import { recordLines, type Syntax, shareFitting } from "../../text/head.js";
import { Char, wordCode } from "../../text/scanner.js";
import { TextParser } from "../../text/text-parser.js";
import { INST_FETCH } from "./packets.js";

const SYNTAX: Syntax = {
  line: /^(\d+\s*,\s*)?[rwu](\s*,\s*(\d+|0x[\da-f]+)){3,5}\s*([#;]|\/\/|$)/i,
  layout: 'A line of gem5 packets is "[id,]r|w|u,address,size[,flags],tick[,pc]"',
};

const LABELS = ["r", "w", "u"];
const COMMANDS = LABELS.map(wordCode);

/**
 * After the size, three fields end in a program counter and one is the tick. Two are either flags
 * and tick, or tick and program counter, which the other lines or the order of the ticks settle.
 */
function pcFieldOf(head: Buffer): number | undefined {
  const tails = recordLines(head, SYNTAX).map((line) =>
    line
      .replace(/^(\d+\s*,)?([^,]*,){3}/, "")
      .split(",")
      .map(Number),
  );
  const has = (length: number): boolean => tails.some((tail) => tail.length === length);
  if (has(3)) return 3;
  const pairs = tails.filter((tail) => tail.length === 2);
  const endsInTicks = pairs.every(([, last], i) => i === 0 || last >= pairs[i - 1][1]);
  return has(2) && (has(1) || !endsInTicks) ? 2 : undefined;
}

class PacketTextParser extends TextParser {
  private readonly pcField: number | undefined;

  constructor(label: string, head: Buffer) {
    const pcField = pcFieldOf(head);
    super(label, SYNTAX, {
      instructions: false,
      sizes: true,
      programCounters: pcField !== undefined,
    });
    this.pcField = pcField;
  }

  protected parseLine(batch: References): void {
    const { text } = this;
    const hasId = text.bytes[text.at] <= Char.Zero + 9;
    const requestor = hasId ? this.threadNumber() : 0;
    if (hasId) this.comma();
    const type = COMMANDS.indexOf(text.word());
    if (type < 0) text.fail("the command is not r, w or u");
    this.comma();
    this.number();
    const { low, high } = text;
    this.comma();
    const size = this.size();
    let [fields, first] = [0, 0];
    for (; fields === 0 || (fields < 3 && !text.atLineEnd()); fields++) {
      this.comma();
      this.number();
      if (fields === 0) first = text.low;
    }
    text.endLine();
    this.tally[type]++;
    if (LABELS[type] === "u") {
      this.notes.add("skipped-others");
      return;
    }
    if (hasId) this.enterThread(requestor, batch);
    const hasFlags = fields === 3 || (fields === 2 && this.pcField !== 2);
    if (LABELS[type] === "r" && hasFlags && (first & INST_FETCH) !== 0) {
      batch.pushFetch(low, high, size);
      return;
    }
    const hasPc = fields === this.pcField;
    if (this.pcField) batch.pushPc(hasPc ? text.low : 0, hasPc ? text.high : 0);
    batch.push(LABELS[type] === "w" ? Kind.Store : Kind.Load, low, high, size, 1);
  }

  private comma(): void {
    const { text } = this;
    text.skipBlanks();
    if (!text.accept(Char.Comma)) text.fail("a comma is missing");
    text.skipBlanks();
  }

  private number(): void {
    if (!this.text.integer()) this.text.fail("a field is not a 64-bit number");
  }
}

export const gem5PacketText: TraceFormat = {
  id: "gem5-packets-text",
  summary: "gem5's packet traces as decode_packet_trace.py prints them",
  labels: LABELS,
  meanings: { u: "any other command, which only the binary form names" },
  fit: (head) => shareFitting(head, SYNTAX),
  parser: (label, head) => new PacketTextParser(label, head),
};
