import { Chunks } from "../../../base/bytes/chunks.js";
import { InputError } from "../../../base/errors.js";
import { lackey } from "../formats/lackey.js";
import { type Packed, type Packing, pack } from "../pack.js";
import { HEAD_BYTES } from "../parsing/format.js";
import { TraceReader } from "../reader.js";
import type { Slice } from "../selection.js";
import { type Ending, Traced } from "./valgrind.js";

export interface RecordOptions extends Slice, Packing {
  /** Our descriptor for the program's standard output. */
  readonly output: 1 | 2;
  /** Ends the program. What it has run until then is still packed whole. */
  readonly signal: AbortSignal;
}

export interface Recorded extends Packed {
  /** Absent if we ended the program. */
  readonly ending?: Ending;
}

/** Runs a program and packs its trace. No process of it is left afterwards. */
export async function record(
  command: readonly string[],
  options: RecordOptions,
): Promise<Recorded> {
  const { signal, skip, instructions } = options;
  signal.throwIfAborted();
  const [label] = command;
  const program = new Traced(command, options.output);
  signal.addEventListener("abort", program.kill);
  try {
    const content = new Chunks(program.lines());
    const head = await content.peek(HEAD_BYTES);
    if (!/^I /m.test(head.toString("latin1"))) {
      const said = head
        .toString()
        .replace(/^==\d+==/gm, "")
        .trim()
        .split("\n")[0];
      throw new InputError(`Valgrind could not trace ${label}${said ? `: ${said}` : ""}`);
    }
    const parser = lackey.parser(label, head);
    signal.addEventListener("abort", () => parser.notes.add("interrupted"));
    const origin = { label, fault: undefined, throwIfFaulty: () => {} };
    const reader = new TraceReader(origin, content, lackey, parser, { skip, instructions });
    const packed = await pack(reader, options);
    const wasEnded = signal.aborted || packed.instructions === instructions;
    return { ...packed, ending: wasEnded ? undefined : await program.ending };
  } finally {
    signal.removeEventListener("abort", program.kill);
    await program.close();
  }
}
