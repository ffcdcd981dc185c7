import { Packer } from "./packed/packer.js";
import type { TraceReader } from "./reader.js";

export interface Packing {
  write(bytes: Buffer): Promise<void>;
  /** Hears of the instructions packed so far. */
  readonly onProgress?: (instructions: number) => void;
}

export interface Packed {
  readonly instructions: number;
  readonly bytes: number;
}

/** Passes bytes on, and counts them. */
export class CountedOutput {
  bytes = 0;

  constructor(private readonly sink: Packing["write"]) {}

  write(part: Buffer): Promise<void> {
    this.bytes += part.length;
    return this.sink(part);
  }
}

/** Writes all that a reader gives in the packed format. */
export async function pack(reader: TraceReader, { write, onProgress }: Packing): Promise<Packed> {
  const packer = new Packer();
  const output = new CountedOutput(write);
  let instructions = 0;
  await output.write(packer.start(reader.source, reader.parser.traits));
  for await (const batch of reader.batches()) {
    for (let at = 0; at < batch.length; at++) instructions += batch.instructions[at];
    const frames = packer.add(batch, reader.notes);
    if (frames) await output.write(frames);
    onProgress?.(instructions);
  }
  await output.write(packer.end(reader.notes));
  return { instructions, bytes: output.bytes };
}
