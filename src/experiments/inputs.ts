import { basename } from "node:path";
import { mergedFetchLine } from "../../hw/core/references.js";
import { type CurvePhase, hasPrivateCurves, readPhase } from "../curves/phase.js";
import { InputError, unknownName } from "../errors.js";
import type { OpenProgram } from "../loop/stepped-plant.js";
import { formats } from "../traces/catalogue.js";
import { STANDARD_INPUT } from "../traces/containers/input-file.js";
import type { TraceFormat } from "../traces/format.js";
import { Trace, type TraceOptions } from "../traces/trace.js";
import { PhasedProgram, parsePhases } from "../workloads/phases.js";
import type { Job } from "./job.js";
import type { Options } from "./options.js";
import type { CoreInput } from "./request.js";

/** A workload never ends, so it needs a length where a trace has one of its own. */
export const WORKLOAD_INSTRUCTIONS = 15_000_000;

/** Curves cost next to nothing to run, so they get enough for a hundred epochs. */
export const CURVES_INSTRUCTIONS = 1_000_000_000;

type Checked = Exclude<CoreInput, { curves: unknown }> | { readonly curves: readonly CurvePhase[] };

/** One core's program and how much of it to measure, as plain data. */
export type Input = Checked & {
  readonly name: string;
  /** Absent for one pass of a trace, or where a count of epochs ends the run. */
  readonly instructions?: number;
  /** Its core in the mix. A run alone keeps it, and so draws the same random numbers. */
  readonly core: number;
};

export interface OpenInput {
  readonly input: Input;
  /** Absent for curves. */
  readonly program?: OpenProgram;
  /** Absent for a workload too. */
  readonly trace?: Trace;
}

export function describeInput(
  given: CoreInput,
  core: number,
  { format, instructions, epochs }: Pick<Options, "format" | "instructions" | "epochs">,
): Input {
  if ("trace" in given) {
    const { trace } = given;
    return { name: traceName(trace), trace, format: given.format ?? format, instructions, core };
  }
  const length = (usual: number): number | undefined =>
    instructions ?? (epochs ? undefined : usual);
  if ("curves" in given) {
    const curves = [given.curves].flat().map((phase) => readPhase(phase, () => `core ${core}`));
    if (curves.length === 0) throw new InputError(`the curves of core ${core} have no phase`);
    const { name = `core${core}` } = given;
    return { name, curves, instructions: length(CURVES_INSTRUCTIONS), core };
  }
  const name = parsePhases(given.workload)
    .map(({ workload }) => workload.id)
    .join("+");
  const { workload } = given;
  return { name, workload, instructions: length(WORKLOAD_INSTRUCTIONS), core };
}

export async function openInput(
  input: Input,
  { machine, seed }: Pick<Job, "machine" | "seed">,
  options: TraceOptions,
): Promise<OpenInput> {
  if ("curves" in input) return { input };
  const fetchLine = mergedFetchLine(machine);
  if ("workload" in input) {
    return {
      input,
      program: new PhasedProgram(parsePhases(input.workload), fetchLine, seed, input.core),
    };
  }
  const trace = await Trace.open(input.trace, {
    ...options,
    fetchLine,
    format: formatNamed(input.format),
  });
  return { input, program: trace, trace };
}

/** Whether its references skip the private caches. It reads the head of a trace to tell. */
export async function isFiltered(
  input: Input,
  job: Pick<Job, "machine" | "seed">,
): Promise<boolean> {
  if ("workload" in input) return false;
  if ("curves" in input) return !hasPrivateCurves(input.curves);
  const { trace } = await openInput(input, job, { keep: 0 });
  trace?.close();
  return trace?.filtered ?? false;
}

function formatNamed(name: string | undefined): TraceFormat | undefined {
  const format = formats.find(({ id }) => id === name);
  if (format || name === undefined) return format;
  throw unknownName("trace format", name, formats);
}

/** `456.hmmer.gz` is hmmer. */
function traceName(path: string): string {
  if (path === STANDARD_INPUT) return "stdin";
  const file = basename(path);
  const name = file
    .replace(/(\.(gz|xz|txt|out|x?din|lackey|trace|champsim(trace)?))+$/i, "")
    .replace(/^\d{3}\.(?=[a-z])/i, "");
  return name || file;
}
