import { Chunks } from "../../../base/bytes/chunks.js";
import { InputError } from "../../../base/errors.js";
import { counted } from "../../../base/settings/quantities.js";
import { lackey } from "../formats/lackey.js";
import { CountedOutput, type Packed, type Packing, pack } from "../pack.js";
import { HEAD_BYTES } from "../parsing/format.js";
import { remarksOf } from "../parsing/notes.js";
import { TraceReader } from "../reader.js";
import type { Slice } from "../selection.js";
import { buildTool } from "./build-tool.js";
import { is32Bit } from "./programs.js";
import { StreamPacker, type Undecodable } from "./stream.js";
import { type Ending, type Surroundings, Traced } from "./valgrind.js";

export interface RecordOptions extends Slice, Packing, Surroundings {
  /** Ends the program. What it has run until then is still packed whole. */
  readonly signal: AbortSignal;
  /** Hears why our own tool cannot be used, before lackey starts in its place. */
  onFallback?(warning: string): void;
}

export interface Recorded extends Packed {
  readonly warnings: readonly string[];
}

interface Recording extends Recorded {
  /** Why the program ended early, if the recorder knows. */
  readonly cause?: string;
}

const LOST_WITH_LACKEY =
  "It is about 50 times as slow, has no registers, branches or threads, and stops at an exec";

/** Runs a program and packs its trace. No process of it is left afterwards. */
export async function record(
  command: readonly string[],
  options: RecordOptions,
): Promise<Recorded> {
  const { signal, instructions: limit = 0 } = options;
  signal.throwIfAborted();
  const [name] = command;
  const tool = is32Bit(name) ? { lack: "it is for 64-bit programs only" } : buildTool();
  if ("lack" in tool) {
    options.onFallback?.(
      `recording with Valgrind's lackey. ${LOST_WITH_LACKEY}. Our own tool cannot be used, since ${tool.lack}`,
    );
  }
  const program = new Traced(command, "folder" in tool ? tool.folder : undefined, options);
  signal.addEventListener("abort", program.kill);
  try {
    const { cause, warnings, ...packed } = await ("folder" in tool ? withOurTool : withLackey)(
      name,
      program,
      options,
    );
    if (signal.aborted || packed.instructions === limit) return { ...packed, warnings };
    const ofEnding = [
      cause ?? describeEnding(name, await program.ending),
      packed.instructions < limit &&
        `${name} ended after ${counted(packed.instructions, "instruction")} were kept`,
    ];
    return {
      ...packed,
      warnings: [...warnings, ...ofEnding.filter((warning) => typeof warning === "string")],
    };
  } finally {
    signal.removeEventListener("abort", program.kill);
    await program.close();
  }
}

function describeEnding(name: string, ending: Ending): string | undefined {
  if (ending === 0) return undefined;
  return `${name} ended ${typeof ending === "number" ? `with status ${ending}` : `by ${ending}`}`;
}

async function withOurTool(
  name: string,
  program: Traced,
  options: RecordOptions,
): Promise<Recording> {
  const stream = new StreamPacker(options);
  const { notes } = stream;
  const packed = await packStream(stream, program.chunks(), options);
  const isCut = options.signal.aborted || stream.isComplete;
  const hasTrapped = !isCut && (await program.ending) === "SIGILL";
  const cause = hasTrapped ? describeUndecodable(name, stream.undecodable) : undefined;
  const forks = remarksOf(new Set(notes.has("forked") ? ["forked"] : [])).warnings.map(
    (text) => `${name}: ${text}`,
  );
  if (packed.instructions > 0) return { ...packed, cause, warnings: forks };
  options.signal.throwIfAborted();
  if (!stream.hasStarted) throw cannotTrace(name, program.log());
  const tooShort = `${name} has only ${counted(stream.position, "instruction")}, so --skip leaves none`;
  throw new InputError([tooShort, ...(cause ? [cause] : []), ...forks].join(". "));
}

async function packStream(
  stream: StreamPacker,
  chunks: AsyncIterable<Buffer>,
  { write, onProgress, signal }: RecordOptions,
): Promise<Packed> {
  const output = new CountedOutput(write);
  await output.write(stream.start());
  for await (const chunk of chunks) {
    for (const frame of stream.add(chunk)) await output.write(frame);
    onProgress?.(stream.instructions);
    if (stream.isComplete) break;
  }
  if (signal.aborted) stream.notes.add("interrupted");
  await output.write(stream.end());
  return { instructions: stream.instructions, bytes: output.bytes };
}

/** The first byte of every instruction of AVX-512, and the two bytes of a trap that a compiler has put there. */
const EVEX = 0x62;
const UD2 = 0x0b0f;

function describeUndecodable(
  name: string,
  instruction: Undecodable | undefined,
): string | undefined {
  if (!instruction || instruction.bytes === UD2) return undefined;
  const isAvx512 = (instruction.bytes & 0xff) === EVEX;
  return (
    `Valgrind cannot decode ${isAvx512 ? "the AVX-512" : "the"} instruction at 0x${instruction.address.toString(16)} in ${name}, so the trace ends there. ` +
    "Build the program without -march=native, or with -march=x86-64-v3"
  );
}

async function withLackey(
  name: string,
  program: Traced,
  options: RecordOptions,
): Promise<Recording> {
  const { signal, skip, instructions } = options;
  const content = new Chunks(wholeLines(program.chunks()));
  const head = await content.peek(HEAD_BYTES);
  if (!/^I /m.test(head.toString("latin1"))) throw cannotTrace(name, head.toString());
  const parser = lackey.parser(name, head);
  signal.addEventListener("abort", () => parser.notes.add("interrupted"));
  const origin = { label: name, fault: undefined, throwIfFaulty: () => {} };
  const reader = new TraceReader(origin, content, lackey, parser, { skip, instructions });
  return { ...(await pack(reader, options)), warnings: [] };
}

/** A program that is killed may leave a part of a line. */
async function* wholeLines(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const text = Buffer.concat([rest, chunk]);
    rest = text.subarray(text.lastIndexOf("\n") + 1);
    yield text.subarray(0, text.length - rest.length);
  }
}

function cannotTrace(name: string, log: string): InputError {
  const [said] = log
    .replace(/^==\d+==/gm, "")
    .trim()
    .split("\n");
  return new InputError(`Valgrind could not trace ${name}${said ? `: ${said}` : ""}`);
}
