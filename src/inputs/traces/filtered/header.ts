// The outside of a filtered trace. docs/real-programs.md has the layout.
import { closeSync, openSync, readSync, statSync } from "node:fs";
import * as z from "zod";
import { InputError } from "../../../base/errors.js";
import { type Frame, type FrameLayout, FrameReader, jsonIn } from "../packed/frames.js";
import { traitsSchema } from "../packed/parser.js";
import type { TraceFormat } from "../parsing/format.js";

export const FILTERED: FrameLayout = {
  magic: Buffer.from("\x89WKF\r\n\x1a\n", "latin1"),
  version: 1,
  noun: "filtered trace",
  advice: "Copy or filter it again",
};

const headerSchema = traitsSchema.extend({
  /** The settings of the first stage, by their paths. */
  machine: z.record(z.string(), z.unknown()),
  /** Absent where the first stage draws no random numbers. */
  seed: z.int().optional(),
  passes: z.int().min(1),
});

export type FilteredHeader = z.output<typeof headerSchema>;

export function headerIn(frames: FrameReader, frame: Frame | undefined): FilteredHeader {
  return headerSchema.safeParse(jsonIn(frame)).data ?? frames.fail("it has no header");
}

/** Enough for any header. */
const HEAD_BYTES = 2 ** 13;

/** Undefined for any other file. Why a file cannot be read is for the reader of traces to say. */
export function readFilteredHeader(path: string): FilteredHeader | undefined {
  const head = Buffer.alloc(HEAD_BYTES);
  let length = 0;
  try {
    if (!statSync(path).isFile()) return undefined;
    const file = openSync(path, "r");
    length = readSync(file, head);
    closeSync(file);
  } catch {
    return undefined;
  }
  if (filtered.fit(head) === 0) return undefined;
  const frames = new FrameReader(path, FILTERED);
  frames.feed(head.subarray(0, length));
  return headerIn(frames, frames.next());
}

/** It is among the formats so that whatever needs references says why this file has none. */
export const filtered: TraceFormat = {
  id: "waykeeper-filtered",
  summary: "Our filtered traces, from convert --filter: the LLC requests of one core design",
  fit: (head) => (head.subarray(0, 4).equals(FILTERED.magic.subarray(0, 4)) ? 1 : 0),
  parser(label, head): never {
    throw new InputError(
      filtered.fit(head) === 0
        ? `${label} is not a filtered trace`
        : `${label} is a filtered trace, which has only LLC requests. It can be simulated from a plain file, but not read from a pipe or an archive, profiled or converted. Use its source for that`,
    );
  },
};
