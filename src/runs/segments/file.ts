import { closeSync, readSync, writevSync } from "node:fs";
import type { Segment } from "../../../hw/core/segment.js";
import type { SegmentWriter } from "../../../hw/core/segment-writer.js";
import { namelessFile } from "../../base/files/temporary-folder.js";
import type { Remarks } from "../../inputs/traces/parsing/notes.js";
import type { OpenProgram } from "../../loop/progress.js";
import type { Input, OpenInput, TraceFacts } from "../../setup/inputs.js";

/** What stands before each segment in the file: its length, and what the program then said of itself. */
enum Label {
  Length,
  Progress,
  Remarks,
  Count,
}

const END_OF_PASS = -1;

/** The bytes that some files may still take together. */
export interface Room {
  bytes: number;
}

/** One core's segments, in a temporary file. It is written as far as any run has needed it. */
export class SegmentFile {
  /** False once a segment could not be kept. The run at hand goes on, but no other can follow it. */
  isWhole = true;
  private file: number | undefined;
  private bytes = 0;
  private readonly remarks: Remarks[] = [];

  constructor(
    private readonly program: OpenProgram,
    private readonly trace: TraceFacts | undefined,
    private readonly writer: SegmentWriter,
    private readonly room: Room,
  ) {}

  /** From its start. Only one run may play it at a time. */
  play(input: Input): OpenInput {
    const { trace, remarks } = this;
    const label = new Float64Array(Label.Count);
    let [offset, buffer] = [0, new Float64Array(0)];
    const next = async (): Promise<Segment | undefined> => {
      if (this.file === undefined || offset === this.bytes) {
        const segment = await this.extend(label);
        offset = this.bytes;
        return segment;
      }
      offset += readSync(this.file, label, 0, label.byteLength, offset);
      const length = label[Label.Length];
      if (length === END_OF_PASS) return undefined;
      if (length > buffer.length) buffer = new Float64Array(2 * length);
      offset += readSync(this.file, buffer, 0, length * buffer.BYTES_PER_ELEMENT, offset);
      return buffer.subarray(0, length);
    };
    return {
      input,
      segments: {
        filtered: this.program.filtered,
        next,
        get progress(): number {
          return label[Label.Progress];
        },
      },
      trace: trace && {
        format: trace.format,
        traits: trace.traits,
        get remarks(): Remarks {
          return remarks[label[Label.Remarks]];
        },
      },
    };
  }

  close(): void {
    this.program.close?.();
    if (this.file !== undefined) closeSync(this.file);
  }

  private async extend(label: Float64Array): Promise<Segment | undefined> {
    const segment = await this.writer.next();
    const remarks = this.trace?.remarks;
    if (remarks && remarks !== this.remarks.at(-1)) this.remarks.push(remarks);
    label[Label.Length] = segment?.length ?? END_OF_PASS;
    label[Label.Progress] = this.program.progress ?? 0;
    label[Label.Remarks] = this.remarks.length - 1;
    this.isWhole &&= this.keep(label, segment ?? new Float64Array(0));
    return segment;
  }

  private keep(label: Float64Array, segment: Segment): boolean {
    const size = label.byteLength + segment.byteLength;
    this.room.bytes -= size;
    try {
      this.file ??= namelessFile();
      if (this.room.bytes < 0 || writevSync(this.file, [label, segment], this.bytes) < size)
        return false;
    } catch {
      // The file only saves time, so a full disk is no reason to fail.
      return false;
    }
    this.bytes += size;
    return true;
  }
}
