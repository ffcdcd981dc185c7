import type { References } from "../../../../hw/programs/references.js";
import { InputError } from "../../../base/errors.js";
import type { Traits } from "./format.js";
import type { NoteId } from "./notes.js";

/** What most formats have: instruction marks, and nothing else. */
const USUAL: Traits = {
  filtered: false,
  instructions: true,
  programCounters: false,
  sizes: false,
  dependences: false,
  branches: false,
};

export const RECORD_TYPES = 256;

/** Turns the bytes of one pass over a trace into references. */
export abstract class Parser {
  readonly traits: Traits;
  readonly notes = new Set<NoteId>();
  /** The format's own records so far, by type. */
  readonly tally = new Float64Array(RECORD_TYPES);
  /** The instructions that a data record stands for, where fetches mark them or were stripped. */
  protected perDataRecord: number;
  /** -1 until the trace names one. */
  protected thread = -1;

  constructor(
    protected readonly label: string,
    traits: Partial<Traits>,
  ) {
    this.traits = { ...USUAL, ...traits };
    this.perDataRecord = this.traits.instructions ? 0 : 1;
    if (!this.traits.instructions) this.notes.add("no-marks");
  }

  /**
   * Takes the next bytes, once the earlier ones are parsed and may have been overwritten.
   * Undefined says that the file ends.
   */
  abstract feed(chunk: Buffer | undefined): void;

  /** Adds references until the batch is full or the whole records so far are used up. */
  abstract parse(batch: References): void;

  /** For a fetch in a trace whose start may have had none. */
  protected markInstruction(): void {
    if (this.perDataRecord === 0) return;
    this.perDataRecord = 0;
    this.notes.delete("no-marks");
    this.notes.add("late-marks");
  }

  protected enterThread(thread: number, batch: References): void {
    if (thread === this.thread) return;
    if (this.thread >= 0) this.notes.add("threads");
    this.thread = thread;
    batch.pushThread(thread);
  }

  protected failAtByte(offset: number, reason: string): never {
    throw new InputError(`${this.label}, byte ${offset}: ${reason}`);
  }
}

export function cutRecord(bytes: number): string {
  return (
    `the file is cut short, ${bytes} ${bytes === 1 ? "byte" : "bytes"} into its last record. ` +
    "Fetch or copy it again, or keep the rest with convert --salvage"
  );
}
