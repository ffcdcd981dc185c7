import { Branch, Kind, type References } from "../../../../../hw/programs/references.js";
import { InputError } from "../../../../base/errors.js";
import { FixedRecordParser, sharePlausible, wholeRecords } from "../../parsing/fixed-records.js";
import type { TraceFormat } from "../../parsing/format.js";
import { UNDECIDED } from "../../parsing/held-branch.js";
import { NO_BRANCH, NOT_TAKEN, TAKEN } from "../../parsing/outcomes.js";
import { RECORD_TYPES } from "../../parsing/parser.js";
import { lacksHitFetches, traitsOf } from "./file-type.js";
import { ThreadBranches } from "./thread-branches.js";

/** A 16-bit type, a 16-bit size, and a 64-bit address or value. */
const ENTRY_BYTES = 12;
const HEADER = 25;
const FILE_TYPE_MARKER = 9;
/** Its value is the address at which a signal interrupted the program. */
const KERNEL_EVENT_MARKER = 0;

enum Role {
  Unknown = "",
  Read = "read",
  Write = "write",
  Prefetch = "prefetch",
  Instruction = "instruction",
  Bundle = "bundle of instructions",
  Flush = "flush",
  Thread = "thread",
  Footer = "footer",
  Marker = "marker",
  Repeat = "repeat that is not fetched",
  MaybeRepeat = "instruction or repeat",
  Other = "about the trace",
}

/** From which type to which. */
const RANGES: readonly (readonly [number, number, Role])[] = [
  [0, 0, Role.Read],
  [1, 1, Role.Write],
  [2, 9, Role.Prefetch],
  [10, 16, Role.Instruction],
  [17, 17, Role.Bundle],
  [18, 21, Role.Flush],
  [22, 22, Role.Thread],
  [23, HEADER, Role.Other],
  [26, 26, Role.Footer],
  [27, 27, Role.Prefetch],
  [28, 28, Role.Marker],
  [29, 29, Role.Repeat],
  [30, 30, Role.MaybeRepeat],
  [31, 31, Role.Instruction],
  [32, 46, Role.Prefetch],
  [47, 47, Role.Other],
  [48, 49, Role.Instruction],
];

const ROLES = Array.from(
  { length: RECORD_TYPES },
  (_, type) => RANGES.find(([first, last]) => type >= first && type <= last)?.[2] ?? Role.Unknown,
);

/** By type. Newer traces have 48 and 49 in place of 13. */
const BRANCHES: Readonly<Record<number, number>> = {
  11: Branch.Jump,
  12: Branch.IndirectJump,
  13: UNDECIDED,
  14: Branch.Call,
  15: Branch.IndirectCall,
  16: Branch.Return,
  48: TAKEN,
  49: NOT_TAKEN,
};

const OUTCOMES = Int8Array.from(ROLES, (_, type) => BRANCHES[type] ?? NO_BRANCH);

function roleAt(words: Int32Array, at: number): Role {
  return ROLES[words[at] & 0xffff] ?? Role.Unknown;
}

class EntryParser extends FixedRecordParser {
  /** The instruction fetched last. */
  private low = 0;
  private high = 0;
  private size = 0;
  private isAtFooter = false;
  private readonly branches = new ThreadBranches();

  constructor(label: string, head: Buffer) {
    const words = wholeRecords(head, ENTRY_BYTES);
    let [fileType, hasFetches] = [0, false];
    for (let at = 0; at < words.length; at += ENTRY_BYTES / 4) {
      const role = roleAt(words, at);
      const size = words[at] >>> 16;
      if (role === Role.Marker && size === FILE_TYPE_MARKER) fileType = words[at + 1];
      hasFetches ||= size > 0 && (role === Role.Instruction || role === Role.MaybeRepeat);
    }
    super(label, ENTRY_BYTES, traitsOf(fileType, hasFetches));
    if (hasFetches && lacksHitFetches(fileType)) this.notes.add("filtered-marks");
  }

  override feed(chunk: Buffer | undefined): void {
    super.feed(chunk);
    if (!chunk && !this.isAtFooter) this.notes.add("no-footer");
  }

  parse(batch: References): void {
    const { words } = this;
    for (; this.at < words.length && batch.hasRoom; this.at += ENTRY_BYTES / 4) {
      const { at } = this;
      const type = words[at] & 0xffff;
      if (type >= RECORD_TYPES) this.fail(`an entry has the type ${type}, which DynamoRIO has not`);
      this.entry(type, words[at] >>> 16, words[at + 1], words[at + 2], batch);
      this.isAtFooter = ROLES[type] === Role.Footer;
      this.tally[type]++;
    }
    if (this.hasEnded && batch.hasRoom) this.branches.held.release(batch);
  }

  private entry(type: number, size: number, low: number, high: number, batch: References): void {
    const role = ROLES[type];
    if (role === Role.Read || role === Role.Write) {
      const kind = role === Role.Read ? Kind.Load : Kind.Store;
      batch.push(kind, low, high, Math.max(1, size), this.perDataRecord);
    } else if (role === Role.Instruction || role === Role.MaybeRepeat) {
      const isRepeat = role === Role.MaybeRepeat && low === this.low && high === this.high;
      // In a filtered trace, one of no size gives the program counter of a miss.
      if (size === 0) batch.pushPc(low, high);
      else if (!isRepeat) this.fetch(low, high, size, batch, OUTCOMES[type]);
    } else if (role === Role.Bundle) this.bundle(size, low, high, batch);
    else if (role === Role.Thread) {
      this.branches.change(this.thread, low >>> 0, batch);
      this.enterThread(low >>> 0, batch);
    } else if (role === Role.Marker && size === KERNEL_EVENT_MARKER) {
      this.branches.held.goOnAt(low, batch);
    } else if (role === Role.Prefetch) this.notes.add("skipped-prefetches");
    else if (role === Role.Flush) this.notes.add("skipped-flushes");
    else if (role === Role.Unknown) this.notes.add("skipped-others");
  }

  /** The address field holds the lengths of up to eight instructions that follow the last. */
  private bundle(count: number, first: number, second: number, batch: References): void {
    if (count > 8) this.fail(`a bundle has ${count} instructions, but room for 8`);
    for (let i = 0; i < count; i++) {
      const size = ((i < 4 ? first : second) >>> (8 * (i % 4))) & 0xff;
      const next = (this.low >>> 0) + this.size;
      this.fetch(next | 0, (this.high + Math.floor(next / 2 ** 32)) | 0, Math.max(1, size), batch);
    }
  }

  private fetch(
    low: number,
    high: number,
    size: number,
    batch: References,
    outcome = NO_BRANCH,
  ): void {
    const { held } = this.branches;
    this.markInstruction();
    held.goOnAt(low, batch);
    batch.pushFetch(low, high, size);
    if (outcome !== NO_BRANCH && this.traits.branches) held.hold(low, high, outcome, size);
    this.low = low;
    this.high = high;
    this.size = size;
  }
}

/** The header, with its version, and then a marker or a thread where ours has the version's upper half. */
const NARROW = /^19000000..000000(1c|16)00/;

export const drmemtrace: TraceFormat = {
  id: "drmemtrace",
  summary: "DynamoRIO's binary traces of 64-bit programs",
  meanings: Object.fromEntries(ROLES.entries()),
  fit(head) {
    if (NARROW.test(head.toString("hex", 0, 10))) return 1;
    const hasHeader = head.length >= ENTRY_BYTES && head.readUInt32LE() === HEADER;
    const isKnown = (words: Int32Array, at: number): boolean => roleAt(words, at) !== Role.Unknown;
    // Records of other formats that are mostly zeros read as entries too.
    return hasHeader ? sharePlausible(head, ENTRY_BYTES, isKnown) : 0;
  },
  parser(label, head) {
    if (!NARROW.test(head.toString("hex", 0, 10))) return new EntryParser(label, head);
    throw new InputError(
      `${label} is DynamoRIO's trace of a 32-bit program, which is not read. Give the text of its view tool`,
    );
  },
};
