import { cachesFor } from "../../../hw/cache/hierarchy.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import { SegmentWriter } from "../../../hw/core/segment-writer.js";
import { firstStageOf } from "../../../hw/machine/coupling.js";
import { flatten } from "../../base/settings/settings.js";
import { joinColumns } from "./filtered/columns.js";
import { SegmentEncoder } from "./filtered/encoder.js";
import { FILTERED, type FilteredHeader } from "./filtered/header.js";
import { CountedOutput, type Packed, type Packing } from "./pack.js";
import { FrameType, FrameWriter } from "./packed/frames.js";
import type { Trace } from "./trace.js";

export interface Filtering extends Packing {
  readonly machine: MachineDescription;
  readonly seed: number;
  readonly passes: number;
}

export interface Filtered extends Packed {
  /** Reads of the LLC and stores to it. Write-backs are stored too, and not counted. */
  readonly requests: number;
}

/** Runs a trace through a machine's first stage, and writes the events. The trace must keep every PC. */
export async function filter(trace: Trace, options: Filtering): Promise<Filtered> {
  const { seed, passes, write, onProgress } = options;
  const machine = cachesFor(options.machine, trace.filtered);
  const segments = new SegmentWriter(machine, trace, seed, [], trace.traits.programCounters);
  const [frames, encoder] = [new FrameWriter(FILTERED), new SegmentEncoder(machine.line)];
  const output = new CountedOutput(write);
  const flush = (): Promise<void> =>
    output.write(frames.records(trace.firstPass.notes, ...joinColumns(encoder.take())));

  const { seed: ownSeed, ...settings } = firstStageOf(machine, seed);
  const header: FilteredHeader = {
    source: trace.firstPass.source,
    ...trace.traits,
    machine: Object.fromEntries(
      flatten(settings, () => "").map(({ path, value }) => [path, value]),
    ),
    seed: ownSeed,
    passes,
  };
  await output.write(frames.frame(FrameType.Header, Buffer.from(JSON.stringify(header))));
  for (let pass = 0; pass < passes; pass++) {
    encoder.startPass();
    for (let segment = await segments.next(); segment; segment = await segments.next()) {
      encoder.add(segment);
      if (encoder.isFull) await flush();
      onProgress?.(encoder.instructions);
    }
    await flush();
    await output.write(frames.frame(FrameType.End));
  }
  return { instructions: encoder.instructions, requests: encoder.requests, bytes: output.bytes };
}
