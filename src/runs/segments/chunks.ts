// A first stage's output in chunks: stretches of segments in the compact form of filtered traces. Where a
// chunk ends depends only on the program and the core, so every writer of a chunk makes the same one.
import type { MessagePort } from "node:worker_threads";
import type { Segment } from "../../../hw/core/segment.js";
import { marksOf } from "../../../hw/machine/measurement.js";
import { type Facts, factsOf, type Step, stepOf } from "../../inputs/traces/ahead/steps.js";
import { send } from "../../inputs/traces/ahead/stream.js";
import { joinColumns, splitColumns } from "../../inputs/traces/filtered/columns.js";
import type { SegmentDecoder } from "../../inputs/traces/filtered/decoder.js";
import { SegmentEncoder } from "../../inputs/traces/filtered/encoder.js";
import { word } from "../../inputs/traces/packed/frames.js";
import type { Remarks } from "../../inputs/traces/parsing/notes.js";
import { type FirstStagePlan, openFirstStage } from "./first-stage.js";

export interface ChunksRequest {
  readonly kind: "chunks";
  readonly plan: FirstStagePlan;
}

/** A chunk is the length of this in JSON, that JSON, a word for each step, and the columns. */
interface Head {
  readonly facts: Facts;
  readonly steps: number;
  /** By step, where they change. */
  readonly remarks: Record<number, Remarks | undefined>;
}

/** A step's word is its progress in these parts, times two, plus 1 if it has a segment. */
const PROGRESS_PARTS = 2 ** 20;
const WORD_BYTES = 4;

/** Brotli's quality. A chunk is packed once and unpacked a few times, so speed counts more than size. */
const QUALITY = 1;

const FEWEST_STEPS = 8;
const MOST_STEPS = 256;

/**
 * Few long chunks cost the least, but the rest of the last one is made for nothing. So a chunk is a share
 * of all steps before it, and a smaller share once the core is past what it measures.
 */
function stepsOfChunk(before: number, isOverrun: boolean): number {
  return Math.min(MOST_STEPS, Math.max(FEWEST_STEPS, before / (isOverrun ? 32 : 4)));
}

/** A fault ends them without the chunk that it is in, since a shorter chunk would not be the same one. */
async function* chunksOf(plan: FirstStagePlan, signal: AbortSignal): AsyncIterable<Buffer> {
  const source = await openFirstStage(plan, signal);
  try {
    const encoder = new SegmentEncoder(plan.machine.line);
    const [, measured] = marksOf(plan.warmup, plan.input.instructions);
    let passes = 0;
    const isOverrun = (): boolean =>
      measured === undefined ? passes > 0 : encoder.instructions >= measured;
    for (let before = 0; ; ) {
      const [facts, wasOverrun] = [factsOf(source), isOverrun()];
      const [steps, most]: [Step<true>[], number] = [[], stepsOfChunk(before, wasOverrun)];
      while (steps.length < most && !encoder.isFull && isOverrun() === wasOverrun) {
        const segment = await source.program.next();
        if (segment) encoder.add(segment);
        else passes++;
        steps.push(stepOf(source, segment && true));
      }
      before += steps.length;
      yield chunkOf(facts, steps, encoder.take());
    }
  } finally {
    source.program.close?.();
  }
}

/** Makes a chunk only when the receiver asks for it. */
export function sendChunks(port: MessagePort, { plan }: ChunksRequest): Promise<void> {
  return send(port, 1, ({ signal }) => chunksOf(plan, signal));
}

function chunkOf(facts: Facts, steps: readonly Step<true>[], columns: Uint8Array[]): Buffer {
  const head: Head = { facts, steps: steps.length, remarks: {} };
  for (const [i, { remarks }] of steps.entries())
    if (remarks !== (steps[i - 1] ?? facts.trace)?.remarks) head.remarks[i] = remarks;
  const text = Buffer.from(JSON.stringify(head));
  const words = steps.map(({ batch, progress }) =>
    word(2 * Math.floor(Math.min(1, progress) * PROGRESS_PARTS) + (batch ? 1 : 0)),
  );
  return Buffer.concat([word(text.length), text, ...words, ...joinColumns(columns, QUALITY)]);
}

/** The decoder must have given every segment of the chunks before. */
export function readChunk(
  { buffer, byteOffset, byteLength }: Uint8Array,
  decoder: SegmentDecoder,
): { facts: Facts; steps: Iterable<Step<Segment>>; count: number } {
  const chunk = Buffer.from(buffer, byteOffset, byteLength);
  const wordsAt = WORD_BYTES + chunk.readUInt32LE();
  const head: Head = JSON.parse(chunk.toString("utf8", WORD_BYTES, wordsAt));
  function* steps(): Iterable<Step<Segment>> {
    decoder.start(splitColumns(chunk.subarray(wordsAt + head.steps * WORD_BYTES)));
    for (let i = 0; i < head.steps; i++) {
      const state = chunk.readUInt32LE(wordsAt + i * WORD_BYTES);
      const batch = state & 1 ? decoder.next() : undefined;
      yield { batch, progress: (state >> 1) / PROGRESS_PARTS, remarks: head.remarks[i] };
    }
  }
  return { facts: head.facts, steps: steps(), count: head.steps };
}
