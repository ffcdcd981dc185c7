import { type DataKind, Kind, type References } from "../../../../../hw/programs/references.js";
import { InputError } from "../../../../base/errors.js";
import type { TraceFormat } from "../../parsing/format.js";
import { cutRecord, Parser, RECORD_TYPES } from "../../parsing/parser.js";
import { LARGEST_SIZE } from "../../text/text-parser.js";
import { MessageReader } from "./protobuf.js";

const MAGIC = "gem5";

enum Field {
  Command = 2,
  Address = 3,
  Size = 4,
  Flags = 5,
  Requestor = 6,
  Pc = 7,
}

/** Among a request's flags. */
export const INST_FETCH = 0x100;

const REQUIRED = (1 << Field.Command) | (1 << Field.Address) | (1 << Field.Size);

/** Places in gem5's list of commands in 2024. */
const COMMANDS: Readonly<Record<number, readonly [name: string, kind?: DataKind]>> = {
  1: ["ReadReq", Kind.Load],
  4: ["WriteReq", Kind.Store],
  7: ["WritebackDirty", Kind.WriteBack],
  8: ["WritebackClean"],
  10: ["CleanEvict"],
  16: ["WriteLineReq", Kind.Store],
  17: ["UpgradeReq"],
  // The line comes back dirty as a write-back, so this fill is a read.
  22: ["ReadExReq", Kind.Load],
  24: ["ReadCleanReq", Kind.Load],
  25: ["ReadSharedReq", Kind.Load],
  26: ["LoadLockedReq", Kind.Load],
  27: ["StoreCondReq", Kind.Store],
  30: ["LockedRMWReadReq", Kind.Load],
  32: ["LockedRMWWriteReq", Kind.Store],
  // It reads and writes in one access, which leaves the line dirty.
  34: ["SwapReq", Kind.Store],
};
const BELOW_A_CACHE = [7, 8, 10, 17, 22, 24, 25];

class PacketParser extends Parser {
  private readonly messages = new MessageReader(MAGIC.length, (offset, reason) =>
    this.failAtByte(offset, `${reason}. A gem5 packet trace is "gem5" and then protobuf messages`),
  );
  private isAtHeader = true;

  feed(chunk: Buffer | undefined): void {
    const { messages } = this;
    if (chunk) messages.feed(chunk);
    else if (messages.left > 0) this.failAtByte(messages.offset, cutRecord(messages.left));
  }

  parse(batch: References): void {
    while (batch.hasRoom && this.messages.next()) {
      if (this.isAtHeader) this.isAtHeader = false;
      else this.packet(batch);
    }
  }

  private packet(batch: References): void {
    const { messages } = this;
    const { lows, highs, present } = messages;
    const size = lows[Field.Size] >>> 0;
    if ((present & REQUIRED) !== REQUIRED || size > LARGEST_SIZE) {
      messages.fail("a packet has no command, address, or size up to 65535");
    }
    const command = Math.min(lows[Field.Command] >>> 0, RECORD_TYPES - 1);
    const kind = COMMANDS[command]?.[1];
    this.tally[command]++;
    if (kind === undefined) {
      this.notes.add("skipped-others");
      return;
    }
    if (present & (1 << Field.Requestor)) this.enterThread(lows[Field.Requestor] >>> 0, batch);
    const isFetch = kind === Kind.Load && (lows[Field.Flags] & INST_FETCH) !== 0;
    // Below a cache, a fetch is a read like any other.
    if (isFetch && !this.traits.filtered) {
      batch.pushFetch(lows[Field.Address], highs[Field.Address], Math.max(1, size));
      return;
    }
    if (this.traits.programCounters) batch.pushPc(lows[Field.Pc], highs[Field.Pc]);
    const instructions = kind === Kind.WriteBack ? 0 : 1;
    batch.push(kind, lows[Field.Address], highs[Field.Address], Math.max(1, size), instructions);
  }
}

/** Its commands show whether the probe sat below a cache. */
function traitsOf(head: Buffer): { filtered: boolean; programCounters: boolean } {
  const traits = { filtered: false, programCounters: false };
  const messages = new MessageReader(MAGIC.length, () => {
    throw new InputError("");
  });
  messages.feed(head);
  try {
    for (messages.next(); messages.next(); ) {
      traits.filtered ||= BELOW_A_CACHE.includes(messages.lows[Field.Command]);
      traits.programCounters ||= (messages.present & (1 << Field.Pc)) !== 0;
    }
  } catch (error) {
    // The parser names the fault when it gets there.
    if (!(error instanceof InputError)) throw error;
  }
  return traits;
}

/** After the header's length comes its first field, a string. A title has a word there. */
function fits(head: Buffer): boolean {
  const isMarked = head.toString("latin1", 0, MAGIC.length) === MAGIC;
  return isMarked && head[MAGIC.length + (head[MAGIC.length] < 0x80 ? 1 : 2)] === 0x0a;
}

export const gem5Packets: TraceFormat = {
  id: "gem5-packets",
  summary: "gem5's packet traces in protobuf",
  meanings: Object.fromEntries(
    Object.entries(COMMANDS).map(([command, [name]]) => [command, name]),
  ),
  fit: (head) => (fits(head) ? 1 : 0),
  parser(label, head) {
    if (head.length > 0 && !MAGIC.startsWith(head.toString("latin1", 0, MAGIC.length))) {
      throw new InputError(`${label}, byte 0: a gem5 packet trace starts with "gem5"`);
    }
    return new PacketParser(label, { ...traitsOf(head), instructions: false, sizes: true });
  },
};
