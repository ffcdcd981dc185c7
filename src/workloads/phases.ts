import * as z from "zod";
import { References } from "../../hw/core/references.js";
import { Random } from "../../hw/random.js";
import { unknownName } from "../errors.js";
import type { OpenProgram } from "../loop/stepped-plant.js";
import { parseSetting, readSettings, respelled } from "../settings/settings.js";
import { workloads } from "./catalogue.js";
import { Cpu } from "./cpu.js";
import type { Steps, Workload } from "./workload.js";

export interface Phase {
  readonly workload: Workload;
  readonly parameters: Record<string, unknown>;
  /** How long it runs before the next phase has a turn. */
  readonly instructions: number;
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
  return splitPhases(text).map((part) => {
    const [, name = "", list = ""] = /^\s*([^:]*?)\s*(?::(.*))?$/s.exec(part) ?? [];
    const workload = workloads.find(({ id }) => id === name.toLowerCase());
    if (!workload) throw unknownName("workload", name, workloads);
    const settings = list
      .split(",")
      .filter((item) => item.trim() !== "")
      .map((item) => parseSetting(item, `workload ${name}`));
    const schema = z.object(workload.parameters.shape).extend({ instructions: phaseLength });
    const { instructions, ...parameters } = readSettings(
      schema,
      respelled(Object.keys(schema.shape), settings),
    );
    return { workload, parameters, instructions: Number(instructions) };
  });
}

/** Workloads that take turns for ever, each in its own addresses and going on where it stopped. */
export class PhasedProgram implements OpenProgram {
  readonly filtered = false;
  private readonly batch: References;
  private readonly running: readonly { cpu: Cpu; steps: Steps; turn: number }[];
  private current = 0;

  /** `stream` tells apart copies of one workload under one seed. */
  constructor(phases: readonly Phase[], fetchLine: number, seed: number, stream: number) {
    this.batch = new References(8192, fetchLine);
    this.running = phases.map(({ workload, parameters, instructions }, phase) => {
      const cpu = new Cpu(this.batch, phase * REGION_STEP, stream);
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
