import type { Chunks } from "./chunks.js";

export interface Unpacking {
  /** Ends any child process. */
  readonly signal: AbortSignal;
  /** The chunk in which damage shows is lost, so small ones place it better. Large ones are faster. */
  readonly chunkSize: number;
}

/** A file in an archive. What is not read of it before the next one is asked for is passed over. */
export interface Member {
  /** Empty where the archive is only the wrapper of one stream. */
  readonly name: string;
  readonly bytes: AsyncIterable<Buffer>;
}

/** A wrapper round a trace or a log, told by its first bytes. */
export type Container = {
  readonly name: string;
  fits(head: Buffer): boolean;
} & (
  | { unpack(packed: Chunks, unpacking: Unpacking): AsyncIterable<Buffer> }
  | { members(archive: Chunks, unpacking: Unpacking): AsyncIterable<Member> }
  /** The command that unpacks one that we only recognise. */
  | { readonly tool: string }
);

/** The data is sound, but uses a feature that we lack. The message says what to do. */
export class Unsupported extends Error {}

/** How a decoder in a child process ends for that reason. */
export const UNSUPPORTED_STATUS = 65;

/** In zlib's words. */
export function cutShort(): Error {
  return new Error("unexpected end of file");
}
