import { Kind, type References } from "../../../hw/core/references.js";
import type { Parser, TraceFormat } from "../format.js";
import { Scanner } from "./scanner.js";
import { anyMatching, linesOf, shareMatching } from "./text-head.js";

const LAYOUT =
  'A line of a cache-filtered Ramulator trace is "gap read-address [write-back-address]"';

class RamulatorParser implements Parser {
  readonly notes = [];
  private readonly text: Scanner;

  constructor(label: string) {
    this.text = new Scanner(label, LAYOUT);
  }

  feed(chunk: Buffer | undefined): void {
    this.text.feed(chunk);
  }

  parse(batch: References): void {
    const { text } = this;
    while (batch.hasRoom && text.nextLine()) {
      const gap = text.decimal();
      if (gap < 0 || gap >= 2 ** 32 - 1 || !text.atFieldEnd()) {
        text.fail("the gap is not a count below 2^32 - 1");
      }
      this.address("the read address is not a 64-bit number");
      batch.push(Kind.Load, text.low, text.high, 1, gap + 1);
      if (!text.atLineEnd()) {
        this.address("the write-back address is not a 64-bit number");
        batch.push(Kind.WriteBack, text.low, text.high, 1, 0);
      }
      text.endLine();
    }
  }

  private address(complaint: string): void {
    this.text.skipBlanks();
    if (!this.text.integer() || !this.text.atFieldEnd()) this.text.fail(complaint);
  }
}

export const ramulator: TraceFormat = {
  id: "ramulator",
  summary: "Ramulator's cache-filtered CPU traces, which go straight to the LLC",
  filtered: true,
  hasDependences: false,
  fit(head) {
    const lines = linesOf(head);
    const share = shareMatching(lines, /^\d+(\s+-?(\d+|0x[\da-f]+)){1,2}\s*(#|$)/i);
    // With small gaps, a line is also din. Addresses written as only din's are settle that.
    const looksHexadecimal = anyMatching(lines, /^\d+\s+0[x\d]/i);
    const hasLargeGap = anyMatching(lines, /^([6-9]|\d\d+)\s/);
    return looksHexadecimal && !hasLargeGap ? share / 2 : share;
  },
  parser: (label) => new RamulatorParser(label),
};
