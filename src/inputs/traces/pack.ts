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

/** Writes all that a reader gives in the packed format. */
export async function pack(reader: TraceReader, { write, onProgress }: Packing): Promise<Packed> {
  const packer = new Packer();
  let [instructions, bytes] = [0, 0];
  const emit = (part: Buffer): Promise<void> => {
    bytes += part.length;
    return write(part);
  };
  await emit(packer.start(reader.source, reader.parser.traits));
  for await (const batch of reader.batches()) {
    for (let at = 0; at < batch.length; at++) instructions += batch.instructions[at];
    const frames = packer.add(batch, reader.notes);
    if (frames) await emit(frames);
    onProgress?.(instructions);
  }
  await emit(packer.end(reader.notes));
  return { instructions, bytes };
}
