import { spawn } from "node:child_process";
import { once } from "node:events";
import { extname } from "node:path";
import { pipeline } from "node:stream/promises";
import { InputError } from "../../base/errors.js";
import { findProgram } from "../../base/files/find-program.js";
import { counted } from "../../base/settings/quantities.js";
import { ChampsimWriter } from "./formats/champsim/writer.js";
import { CountedOutput, type Packed, type Packing } from "./pack.js";
import type { TraceReader } from "./reader.js";

/** ChampSim picks its decompressor by a file's ending. */
const COMPRESSORS = new Map([
  [".xz", "xz"],
  [".gz", "gzip"],
  [".bz2", "bzip2"],
]);

/** Writes a trace as ChampSim's standard records, compressed as the name of the output says. */
export async function toChampsim(
  reader: TraceReader,
  { label, output }: { readonly label: string; readonly output: string },
  { write, onProgress }: Packing,
): Promise<Packed & { warnings: string[] }> {
  if (!reader.parser.traits.dependences) {
    throw new InputError(
      `${label} has no registers, without which ChampSim would see no dependences or branches. Trace the program with waykeeper record`,
    );
  }
  const writer = new ChampsimWriter();
  async function* records(): AsyncIterable<Buffer> {
    for await (const batch of reader.batches()) {
      yield* writer.add(batch);
      onProgress?.(writer.instructions);
    }
    yield writer.end();
  }
  const file = new CountedOutput(write);
  const drain = async (chunks: AsyncIterable<Buffer>): Promise<void> => {
    for await (const chunk of chunks) await file.write(chunk);
  };
  const compressor = COMPRESSORS.get(extname(output));
  await (compressor ? throughProgram(compressor, records(), drain) : drain(records()));
  const lost = `a ChampSim record has room for four loads and two stores, which left out ${counted(writer.dropped, "reference")}`;
  return {
    instructions: writer.instructions,
    bytes: file.bytes,
    warnings: writer.dropped > 0 ? [lost] : [],
  };
}

async function throughProgram(
  name: string,
  input: AsyncIterable<Buffer>,
  drain: (output: AsyncIterable<Buffer>) => Promise<void>,
): Promise<void> {
  const program = findProgram(name);
  if (!program)
    throw new InputError(
      `${name} is not on the PATH. Install it, or give the output another ending`,
    );
  const child = spawn(program, ["-1", "-c"], { stdio: ["pipe", "pipe", "ignore"] });
  try {
    const [[status]] = await Promise.all([
      once(child, "close"),
      pipeline(input, child.stdin),
      drain(child.stdout),
    ]);
    if (status !== 0) throw new InputError(`${name} failed as it compressed the output`);
  } finally {
    child.kill();
  }
}
