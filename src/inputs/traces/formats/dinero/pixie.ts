// The 32-bit form of the MIPS tool, in which Dinero IV's test input comes. A big-endian word has a
// count of instructions in 4 bits, a type in 4, and an address in 24.
import { Kind, type References } from "../../../../../hw/programs/references.js";
import { FixedRecordParser, wholeRecords } from "../../parsing/fixed-records.js";
import type { TraceFormat } from "../../parsing/format.js";

/** By type. The first twelve are loads and stores. */
const LABELS = "LW LD SW SD SB SH SWR SWL LWC1 LDC1 SWC1 SDC1 BB ANNUL SYSCALL".split(" ");
const BYTES = [4, 8, 4, 8, 1, 2, 4, 4, 4, 8, 4, 8, 0, 0, 4];
const [STORE_RIGHT, STORE_LEFT, BLOCK, SYSTEM_CALL] = ["SWR", "SWL", "BB", "SYSCALL"].map((label) =>
  LABELS.indexOf(label),
);
const KINDS = LABELS.map((label, type) =>
  label.startsWith("L") || type === SYSTEM_CALL ? Kind.Load : Kind.Store,
);

function addressOf(word: number): number {
  return ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24);
}

class PixieParser extends FixedRecordParser {
  private pc = 0;

  constructor(label: string) {
    super(label, 4, { programCounters: true, sizes: true });
  }

  parse(batch: References): void {
    const { words } = this;
    for (; this.at < words.length && batch.hasRoom; this.at++) {
      const word = words[this.at];
      const type = word & 15;
      if (type >= LABELS.length) this.fail("the type is 15, which pixie does not have");
      if (type === BLOCK) this.pc = addressOf(word) * 4;
      else this.fetch(batch);
      if (BYTES[type] > 0) pushAccess(batch, type, addressOf(word));
      for (let left = (word >>> 4) & 15; left > 0; left--) this.fetch(batch);
      this.tally[type]++;
    }
  }

  private fetch(batch: References): void {
    batch.pushFetch(this.pc, 0, 4);
    this.pc = (this.pc + 4) | 0;
  }
}

/** The two partial stores are taken as Dinero IV takes them. */
function pushAccess(batch: References, type: number, address: number): void {
  const within = address % BYTES[type];
  if (type === STORE_RIGHT) batch.push(Kind.Store, address, 0, 4 - within, 0);
  else
    batch.push(KINDS[type], address - within, 0, type === STORE_LEFT ? within + 1 : BYTES[type], 0);
}

/** Any word is a record, so the format shows only in many of them. */
const LEAST_WORDS = 64;

export const pixie: TraceFormat = {
  id: "pixie",
  summary: "The 32-bit traces of MIPS pixie, as Dinero IV reads them",
  labels: LABELS,
  fit(head) {
    const words = wholeRecords(head, 4);
    const blocks = words.filter((word) => (word & 15) === BLOCK).length;
    const isAligned = (word: number): boolean => addressOf(word) % (BYTES[word & 15] || 1) === 0;
    const aligned = words.filter((word) => (word & 15) < LABELS.length && isAligned(word)).length;
    const isLikely = words.length >= LEAST_WORDS && (words[0] & 15) === BLOCK;
    return isLikely && blocks > words.length / 20 && aligned > 0.98 * words.length ? 0.9 : 0;
  },
  parser: (label) => new PixieParser(label),
};
