import * as z from "zod";
import { References } from "../../../hw/programs/references.js";
import { Random } from "../../../hw/tables/random.js";
import { InputError, quote } from "../../base/errors.js";
import { chosenFrom } from "../../base/settings/choices.js";
import { counted } from "../../base/settings/quantities.js";
import { readSettings, respelled } from "../../base/settings/settings.js";
import type { OpenProgram } from "../../loop/progress.js";
import { workloads } from "./catalogue.js";
import { namedWorkloads } from "./names.js";
import { Cpu } from "./program/cpu.js";
import { shareOf, threadCount } from "./program/threads.js";
import type { Steps, Workload } from "./program/workload.js";

export interface Phase {
  readonly workload: Workload;
  readonly parameters: Record<string, unknown>;
  /** How long it runs before the next phase has a turn. */
  readonly instructions: number;
  readonly threads: number;
}

const phaseLength = z
  .int()
  .min(1)
  .default(5_000_000)
  .describe("In a chain: how long this phase runs before the next");

/** Phases lie 2^47 bytes apart. */
const REGION_STEP = 2 ** 15;

export function splitPhases(text: string): string[] {
  return text.split(/\+(?=\s*[a-z])/i);
}

/** Reads `NAME[:k=v,…]`, or several joined by `+`. */
export function parsePhases(text: string): Phase[] {
  const phases = splitPhases(text).map(parsePhase);
  if (phases.length > 1 && phases.some(({ threads }) => threads > 1)) {
    throw new InputError(
      `the workload ${quote(text)} is a chain, whose phases cannot have threads`,
    );
  }
  return phases;
}

/** Making one and finding its fields takes a millisecond, and a sweep plans thousands of runs. */
const schemas = new Map<Workload, z.ZodObject>();

function parsePhase(text: string): Phase {
  const { chosen: workload, settings } = chosenFrom("workload", namedWorkloads, text);
  if (!("run" in workload)) {
    throw new InputError(
      `workload ${workload.id} is a recorded program, so it takes no parameters and cannot be a phase of a chain`,
    );
  }
  const schema =
    schemas.get(workload) ?? parametersOf(workload).extend({ instructions: phaseLength });
  schemas.set(workload, schema);
  const given = respelled([...Object.keys(schema.shape), "threads"], settings);
  if (!workload.loopOf && given.some(({ path }) => path === "threads")) {
    const parallel = workloads.filter(({ loopOf }) => loopOf).map(({ id }) => id);
    throw new InputError(
      `workload ${workload.id} has no parallel loop. These take threads: ${parallel.join(", ")}`,
    );
  }
  const { instructions, threads = 1, ...parameters } = readSettings(schema, given);
  const iterations = workload.loopOf?.(parameters).iterations ?? 1;
  if (Number(threads) > iterations) {
    throw new InputError(
      `workload ${workload.id} has ${counted(iterations, "iteration")} to divide at this size, too few for ${threads} threads`,
    );
  }
  return { workload, parameters, instructions: Number(instructions), threads: Number(threads) };
}

/** All that a user may give after its name, but for a phase's length. */
export function parametersOf({ parameters, loopOf }: Workload): z.ZodObject {
  return z.object({ ...parameters.shape, ...(loopOf && { threads: threadCount }) });
}

/** A thread's instructions in one pass of a parallel loop. */
export function passOf({ workload, parameters, threads }: Phase, index: number): number {
  const loop = workload.loopOf?.(parameters);
  return loop?.instructions(...shareOf(loop.iterations, { index, count: threads })) ?? 0;
}

/** Workloads that take turns for ever, each in its own addresses and going on where it stopped. */
export class PhasedProgram implements OpenProgram {
  readonly filtered = false;
  private readonly batch: References;
  private readonly running: readonly { cpu: Cpu; steps: Steps; turn: number }[];
  private current = 0;

  /** `stream` tells apart copies of one workload under one seed. */
  constructor(
    phases: readonly Phase[],
    fetchLine: number,
    seed: number,
    stream: number,
    thread = 0,
  ) {
    this.batch = new References(8192, fetchLine);
    this.running = phases.map(({ workload, parameters, instructions, threads }, phase) => {
      const cpu = new Cpu(this.batch, phase * REGION_STEP, stream, {
        index: thread,
        count: threads,
      });
      if (phases.length > 1) cpu.deadline = instructions;
      const steps = workload.run(cpu, parameters, new Random(seed, stream, phase));
      return { cpu, steps, turn: instructions };
    });
  }

  async next(): Promise<References> {
    const { cpu, steps, turn } = this.running[this.current];
    this.batch.clear();
    steps.next();
    if (cpu.instructions >= cpu.deadline) {
      cpu.deadline = cpu.instructions + turn;
      this.current = (this.current + 1) % this.running.length;
    }
    return this.batch;
  }
}
