import { Branch, Kind, References } from "../../hw/programs/references.js";
import { formatNamed } from "../../src/inputs/traces/catalogue.js";
import { openTrace } from "../../src/inputs/traces/reader.js";
import { locate } from "../../src/inputs/traces/sources/location.js";

/** What a Branch row has in place of a size, by the outcome's name. */
export const OUTCOMES = {
  taken: Branch.Conditional + Branch.Taken,
  "not-taken": Branch.Conditional,
  jump: Branch.Jump,
  call: Branch.Call,
  return: Branch.Return,
  "indirect-jump": Branch.IndirectJump,
  "indirect-call": Branch.IndirectCall,
};

/** One standard ChampSim record. */
export function champsimRecord({
  ip,
  loads = [],
  stores = [],
  sources = [],
  destinations = [],
  isTaken = false,
}) {
  const record = Buffer.alloc(64);
  record.writeBigUInt64LE(BigInt(ip), 0);
  record[9] = +isTaken;
  record.set(destinations, 10);
  record.set(sources, 12);
  for (const [slot, address] of stores.entries())
    record.writeBigUInt64LE(BigInt(address), 16 + 8 * slot);
  for (const [slot, address] of loads.entries())
    record.writeBigUInt64LE(BigInt(address), 32 + 8 * slot);
  return record;
}

/** A batch as rows of kind, address, size and instructions. */
export function rowsOf(batch) {
  return Array.from({ length: batch.length }, (_, i) => [
    Kind[batch.kinds[i]],
    (BigInt(batch.highs[i] >>> 0) << 32n) | BigInt(batch.lows[i] >>> 0),
    batch.sizes[i],
    batch.instructions[i],
  ]);
}

/** A verbatim batch of such rows, which may go on with sources and destinations. */
export function batchOf(rows) {
  const batch = References.verbatim(rows.length);
  batch.length = rows.length;
  for (const [i, [kind, address, size, count, sources = 0, destinations = 0]] of rows.entries()) {
    batch.kinds[i] = Kind[kind];
    batch.lows[i] = Number(BigInt.asIntN(32, address));
    batch.highs[i] = Number(BigInt.asIntN(32, address >> 32n));
    [batch.sizes[i], batch.instructions[i]] = [size, count];
    [batch.sources[i], batch.destinations[i]] = [sources, destinations];
  }
  return batch;
}

/** Parses bytes that arrive in chunks of the given lengths, each overwritten once it is used. */
export function parse(
  id: string,
  content: string | Buffer,
  lengths = [2 ** 20],
  view = rowsOf,
  batch = References.verbatim(100),
) {
  const bytes = Buffer.from(content);
  const parser = formatNamed(id).parser("t", bytes);
  const rows = [];
  const drain = () => {
    do {
      batch.clear();
      parser.parse(batch);
      rows.push(...view(batch));
    } while (!batch.hasRoom);
  };
  for (let at = 0, i = 0; at < bytes.length; i++) {
    const chunk = Buffer.from(bytes.subarray(at, at + lengths[i % lengths.length]));
    at += chunk.length;
    parser.feed(chunk);
    drain();
    chunk.fill(0xff);
  }
  parser.feed(undefined);
  drain();
  return rows;
}

/** All that is in a file, as a user would name it. */
export async function read(name: string, options = {}) {
  const { file, reader } = await openTrace(locate(name), options);
  const rows = [];
  try {
    for await (const batch of reader.batches()) rows.push(...rowsOf(batch));
  } finally {
    file.close();
  }
  const { format, parser, notes } = reader;
  return { format: format.id, traits: parser.traits, notes: [...notes], rows };
}

/** The rows of one pass of a program. */
export async function passOf(program) {
  const rows = [];
  for (let batch = await program.next(); batch; batch = await program.next())
    rows.push(...rowsOf(batch));
  return rows;
}

/** A file's instructions, each with its registers, its loads and stores, and its outcome if it is a branch. */
export async function instructionsIn(name: string) {
  const { file, reader } = await openTrace(locate(name), {});
  const numbersIn = (list) =>
    [0, 8, 16, 24].map((shift) => (list >>> shift) & 0xff).filter(Boolean);
  const found = [];
  for await (const batch of reader.batches()) {
    for (const [i, [kind, address, size]] of rowsOf(batch).entries()) {
      if (kind === "Fetch")
        found.push({ pc: address, sources: [], destinations: [], accesses: [] });
      const last = found.at(-1);
      if (kind === "Load" || kind === "Store") last.accesses.push([kind, address, size]);
      if (kind === "Branch") last.outcome = size;
      last?.sources.push(...numbersIn(batch.sources[i]));
      last?.destinations.push(...numbersIn(batch.destinations[i]));
    }
  }
  file.close();
  return found;
}
