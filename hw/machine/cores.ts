import { cachesFor } from "../cache/hierarchy.js";
import type { SharedCache } from "../cache/shared-cache.js";
import { directoriesOf } from "../coherence/spaces.js";
import { coreOf, type MachineDescription } from "../contract/description.js";
import type { Core } from "../core/core.js";
import { CoupledCore } from "../core/coupled-core.js";
import { DecoupledCore } from "../core/decoupled-core.js";
import type { Segment } from "../core/segment.js";
import { SegmentWriter } from "../core/segment-writer.js";
import type { Program } from "../programs/references.js";
import { isCoupled } from "./coupling.js";
import { type Method, marksOf } from "./measurement.js";

/** A program, or its first stage's output. A core with the latter cannot be coupled. */
export type Source = Program | { readonly segments: Program<Segment> };

export interface CoreOptions extends Method {
  readonly description: MachineDescription;
  /** Per core: its program, or each of its sequence. */
  readonly programs: readonly (Source | readonly Source[])[];
  /** For one who looks on at a private cache through `chip`. */
  readonly watchesPrivateCaches?: boolean;
  readonly monitors: readonly string[];
  readonly seed: number;
}

export function coresOf(options: CoreOptions, llc: SharedCache): Core[] {
  const { description, seed } = options;
  const mustTakeTurns = options.watchesPrivateCaches || isCoupled(description, options.monitors);
  const directories = directoriesOf(description);
  return options.programs.map((given, index) => {
    const sources: Source[] = [given].flat();
    const isFiltered = sources.some((each) => ("segments" in each ? each.segments : each).filtered);
    const machine = cachesFor(coreOf(description, index), isFiltered);
    const programs = sources.flatMap((source) => ("segments" in source ? [] : source));
    if (mustTakeTurns && programs.length === sources.length)
      return new CoupledCore(machine, llc, index, programs, seed, directories[index]);
    const marks = marksOfPrograms(options, index);
    const segments = sources.map((source, i) =>
      "segments" in source ? source.segments : new SegmentWriter(machine, source, seed, marks[i]),
    );
    return new DecoupledCore(machine, llc, index, segments);
  });
}

/** Only a program that is there from the start has a warm-up. */
function marksOfPrograms({ warmup, instructions, sequences }: Method, core: number): number[][] {
  const steps = sequences?.[core] ?? [{ instructions: instructions[core] }];
  return steps.flatMap((step, i) =>
    "idleCycles" in step ? [] : [marksOf(i === 0 ? warmup : 0, step.instructions)],
  );
}
