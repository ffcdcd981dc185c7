// Opens the programs of a job.
import { setMaxListeners } from "node:events";
import type { MachineDescription } from "../../hw/contract/description.js";
import type { Segment } from "../../hw/core/segment.js";
import { usersOfPcs } from "../../hw/feasibility/rules.js";
import { mergedFetchLine, type References } from "../../hw/programs/references.js";
import { InputError } from "../base/errors.js";
import { FileWatch } from "../base/files/file-watch.js";
import { hasPrivateCurves } from "../inputs/curves/phase.js";
import type { Source, TraceFacts } from "../inputs/traces/ahead/steps.js";
import { openTraceAhead } from "../inputs/traces/ahead/trace-ahead.js";
import { isWorthAThread } from "../inputs/traces/ahead/worth.js";
import { formatNamed } from "../inputs/traces/catalogue.js";
import { FilteredTrace } from "../inputs/traces/filtered/filtered-trace.js";
import { readFilteredHeader } from "../inputs/traces/filtered/header.js";
import type { Location } from "../inputs/traces/sources/location.js";
import { Trace, type TraceOptions } from "../inputs/traces/trace.js";
import { PhasedProgram, parsePhases } from "../inputs/workloads/phases.js";
import type { OpenProgram } from "../loop/progress.js";
import { refuseOtherFirstStage } from "./filtered-fit.js";
import { type Input, programsAmong, programsOf } from "./inputs.js";
import type { Job } from "./job.js";

export interface OpenInput {
  readonly input: Input;
  /** Curves have neither. */
  readonly program?: OpenProgram;
  readonly segments?: OpenProgram<Segment>;
  /** Only a trace has these facts. */
  readonly trace?: TraceFacts;
}

type Use = Pick<Job, "machine" | "seed" | "inputs"> & Partial<Pick<Job, "monitors">>;

/** `openInput`, or something that gives the same run at less cost. */
export type Opener = (input: Input, job: Use, options: TraceOptions) => Promise<OpenInput>;

/** References that all cores together keep in memory for restarts: at most 23 MB. */
const KEPT_REFERENCES = 2 ** 20;

export function keptReferences(cores: number): number {
  return KEPT_REFERENCES / Math.max(4, cores);
}

/** Does work on a job's programs, in the order of `programsOf`, and then closes them. */
export function withOpenInputs<Value>(
  job: Use,
  signal: AbortSignal | undefined,
  work: (inputs: OpenInput[]) => Promise<Value>,
  open: Opener = openInput,
): Promise<Value> {
  return new FileWatch().during(tracePathsOf(job), () => openAndClose(job, signal, work, open));
}

export function tracePathsOf({ inputs }: Pick<Job, "inputs">): string[] {
  return programsAmong(inputs).flatMap((input) => ("trace" in input ? input.trace.path : []));
}

async function openAndClose<Value>(
  job: Use,
  signal: AbortSignal | undefined,
  work: (inputs: OpenInput[]) => Promise<Value>,
  open: Opener,
): Promise<Value> {
  const inputs: OpenInput[] = [];
  try {
    if (signal) setMaxListeners(0, signal);
    const programs = programsOf(job);
    for (const { input, machine } of programs) {
      signal?.throwIfAborted();
      const keep = keptReferences(programs.length);
      inputs.push(await open(input, { ...job, machine }, { keep, signal }));
    }
    signal?.throwIfAborted();
    return await work(inputs);
  } catch (error) {
    // Whatever broke as the files closed, the cause is the interruption.
    throw signal?.aborted ? signal.reason : error;
  } finally {
    for (const { program, segments } of inputs) (program ?? segments)?.close?.();
  }
}

export async function openInput(
  input: Input,
  { machine, seed, monitors = [] }: Omit<Use, "inputs">,
  options: TraceOptions,
): Promise<OpenInput> {
  if (input.curves || "sequence" in input) return { input };
  if ("trace" in input && checkIfFiltered(input, { machine, seed, monitors })) {
    const trace = new FilteredTrace(input.trace.path);
    return { input, segments: trace, trace };
  }
  const fetchLine = mergedFetchLine(machine, usersOfPcs(machine).length > 0);
  if ("workload" in input) {
    const { workload, core, thread = 0 } = input;
    // Threads draw the same numbers, so that they build the same data.
    return {
      input,
      program: new PhasedProgram(parsePhases(workload), fetchLine, seed, core - thread, thread),
    };
  }
  const { skip, idle } = input;
  const { program, trace } = await openReferences(
    input.trace,
    { ...options, fetchLine, skip, idle, format: formatNamed(input.format) },
    await isWorthAThread(input.trace, input.core, input.instructions),
  );
  const lack =
    trace && !trace.traits.programCounters && lackOfPcs(machine, input.name, trace.format);
  if (!lack) return { input, program, trace };
  program.close?.();
  throw lack;
}

async function openReferences(
  location: Location,
  options: TraceOptions,
  isAhead: boolean,
): Promise<Source<References>> {
  if (isAhead) {
    const program = await openTraceAhead(location, options);
    return { program, trace: program.trace };
  }
  const trace = await Trace.open(location, options);
  return { program: trace, trace };
}

/** Says whether an input is a filtered trace, and throws if it is one that this run cannot use. */
export function checkIfFiltered(
  input: Input,
  run: Pick<Job, "machine" | "monitors" | "seed">,
): boolean {
  if (!("trace" in input)) return false;
  const { name, trace, skip, idle } = input;
  const header = readFilteredHeader(trace.path);
  if (!header) return false;
  if (skip || idle || trace.member !== undefined || trace.thread !== undefined) {
    throw new InputError(
      `${name} is a filtered trace, which can only be run from its start. Filter that part of its source`,
    );
  }
  refuseOtherFirstStage({ name, path: trace.path }, header, run);
  const lack = !header.programCounters && lackOfPcs(run.machine, name, header.source);
  if (lack) throw lack;
  return true;
}

/** The fault, if there is one, in running a trace that has no program counters on this machine. */
export function lackOfPcs(
  machine: MachineDescription,
  name: string,
  format: string,
): InputError | undefined {
  const [user] = usersOfPcs(machine);
  if (!user) return undefined;
  return new InputError(
    `${user} needs program counters, and ${name} has none in its format, ${format}. inspect lists the policies that can do without`,
  );
}

/** Whether its references skip the private caches. It reads the head of a trace to tell. */
export async function isFiltered(
  input: Input,
  job: Pick<Job, "machine" | "seed">,
): Promise<boolean> {
  if ("sequence" in input) {
    const [first] = programsAmong([input]);
    return first !== undefined && isFiltered(first, job);
  }
  if ("workload" in input) return false;
  if (input.curves) return !hasPrivateCurves(input.curves);
  // So short a run gets no reading thread.
  const { program, segments } = await openInput({ ...input, instructions: 1 }, job, { keep: 0 });
  const opened = program ?? segments;
  opened?.close?.();
  return opened?.filtered ?? false;
}
