// A zip archive, read from its start. Libraries start from the directory at its end, which a pipe
// or an outer container does not allow.
import { addAbortSignal } from "node:stream";
import { createInflateRaw, type InflateRaw } from "node:zlib";
import { Chunks } from "../../../base/bytes/chunks.js";
import {
  cutShort,
  type Member,
  type Unpacking,
  Unsupported,
} from "../../../base/bytes/container.js";
import { crc32 } from "./decoders/crc.js";

const LOCAL_HEADER = Buffer.from("504b0304", "hex");
const DESCRIPTOR = Buffer.from("504b0708", "hex");
/** The central directory, or in an empty archive its end. */
const DIRECTORY = /^504b(0102|0506)$/;
const ZIP64_FIELD = 1;

const STORED = 0;
const DEFLATED = 8;
/** bzip2, zstd and xz, whose data the next layer tells by its own first bytes. */
const SELF_DESCRIBING = [12, 93, 95];

/** DynamoRIO stores one trace as members with these names. */
const CHUNK = /^chunk\.(\d+)$/;

interface Header {
  readonly name: string;
  readonly method: number;
  readonly isEncrypted: boolean;
  /** The checksum and the sizes follow the data. */
  readonly hasDescriptor: boolean;
  readonly crc: number;
  readonly packedSize: number;
}

export async function* zipMembers(archive: Chunks, unpacking: Unpacking): AsyncIterable<Member> {
  for (let header = await readHeader(archive); header; header = await readHeader(archive)) {
    if (CHUNK.test(header.name)) {
      yield { name: "", bytes: joinChunks(archive, header, unpacking) };
      return;
    }
    const bytes = contentOf(archive, header, unpacking);
    let isOpened = false;
    const open = (): AsyncIterator<Buffer> => {
      isOpened = true;
      return { next: () => bytes.next() };
    };
    yield { name: header.name, bytes: { [Symbol.asyncIterator]: open } };
    const canSkip = !isOpened && !header.hasDescriptor;
    await new Chunks(canSkip ? archive.span(header.packedSize) : bytes).drain();
  }
}

async function* joinChunks(
  archive: Chunks,
  first: Header,
  unpacking: Unpacking,
): AsyncIterable<Buffer> {
  let header: Header | undefined = first;
  for (let expected = 0; header; expected++, header = await readHeader(archive)) {
    if (Number(CHUNK.exec(header.name)?.[1]) !== expected) {
      throw new Unsupported(`${header.name} is out of order. Zip the chunks in order, from 0`);
    }
    yield* contentOf(archive, header, unpacking);
  }
}

async function readHeader(archive: Chunks): Promise<Header | undefined> {
  const signature = await archive.take(4);
  // An outer container checks its data only at its end.
  if (DIRECTORY.test(signature.toString("hex"))) return archive.drain().then(() => undefined);
  if (!signature.equals(LOCAL_HEADER)) throw new Error("a member has no header");
  const fields = await archive.take(26);
  const name = (await archive.take(fields.readUInt16LE(22))).toString();
  const extra = await archive.take(fields.readUInt16LE(24));
  const packedSize = fields.readUInt32LE(14);
  return {
    name,
    method: fields.readUInt16LE(4),
    isEncrypted: (fields[2] & 1) !== 0,
    hasDescriptor: (fields[2] & 8) !== 0,
    crc: fields.readUInt32LE(10),
    packedSize: packedSize === 2 ** 32 - 1 ? largePackedSize(extra) : packedSize,
  };
}

function largePackedSize(extra: Buffer): number {
  for (let at = 0; at + 20 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) === ZIP64_FIELD) return Number(extra.readBigUInt64LE(at + 12));
  }
  throw new Error("a large member has no size");
}

async function* contentOf(
  archive: Chunks,
  { name, method, isEncrypted, hasDescriptor, crc, packedSize }: Header,
  unpacking: Unpacking,
): AsyncGenerator<Buffer> {
  const isOurs = method === STORED || method === DEFLATED;
  if (isEncrypted || !(isOurs || SELF_DESCRIBING.includes(method))) {
    const what = isEncrypted ? "is encrypted" : `is packed by method ${method}, which is not read`;
    throw new Unsupported(`${name} ${what}. Pipe it in from unzip -p or 7z x -so`);
  }
  const stored = hasDescriptor ? upToDescriptor(archive) : archive.span(packedSize);
  let found = 0;
  for await (const chunk of method === DEFLATED ? inflate(archive, unpacking) : stored) {
    found = crc32(chunk, found);
    yield chunk;
  }
  const stated = hasDescriptor ? await readDescriptor(archive) : crc;
  if (isOurs && found !== stated) throw new Error(`the checksum of ${name} is wrong`);
}

/** Gives the checksum. Nothing but what follows says whether the sizes take 8 bytes or 16. */
async function readDescriptor(archive: Chunks): Promise<number> {
  const first = await archive.take(4);
  const crc = first.equals(DESCRIPTOR) ? await archive.take(4) : first;
  await archive.take(8);
  const next = await archive.peek(4);
  if (!next.equals(LOCAL_HEADER) && !DIRECTORY.test(next.toString("hex"))) await archive.take(8);
  return crc.readUInt32LE();
}

/** Stored data of unknown length ends at a descriptor that states the length so far. */
async function* upToDescriptor(archive: Chunks): AsyncIterable<Buffer> {
  const fields = 12;
  for (let passed = 0; ; ) {
    const window = await archive.peek(2 ** 16);
    const last = window.length - fields;
    let at = window.indexOf(DESCRIPTOR);
    while (at >= 0 && at <= last && window.readUInt32LE(at + 8) !== (passed + at) % 2 ** 32) {
      at = window.indexOf(DESCRIPTOR, at + 1);
    }
    if (at >= 0 && at <= last) return yield* archive.span(at);
    if (last <= 0) throw cutShort();
    yield* archive.span(last);
    passed += last;
  }
}

/** Deflated data shows its own end. */
async function* inflate(archive: Chunks, { signal, chunkSize }: Unpacking): AsyncIterable<Buffer> {
  const inflater = addAbortSignal(signal, createInflateRaw({ chunkSize }));
  const feeding = feed(archive, inflater).catch((error: Error) => inflater.destroy(error));
  yield* inflater.iterator({ destroyOnReturn: false });
  await feeding;
  inflater.destroy();
}

/** Puts back what the inflater leaves. */
async function feed(archive: Chunks, inflater: InflateRaw): Promise<void> {
  for (let fed = 0; !inflater.destroyed; ) {
    const chunk = await archive.next();
    if (!chunk) throw cutShort();
    await new Promise((done) => inflater.write(chunk, done));
    const used = inflater.bytesWritten - fed;
    if (used < chunk.length) return archive.unread(chunk.subarray(used));
    fed += used;
  }
}
