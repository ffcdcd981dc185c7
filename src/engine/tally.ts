import { sum } from "../../hw/contract/counts.js";
import type { Progress } from "../loop/progress.js";
import type { Job as Simulation } from "../setup/job.js";

type Job = Pick<Simulation, "inputs">;

/** The progress of all jobs. One is taken to cost as much as it has cores. */
export class Tally {
  private jobs = 0;
  private weight = 0;
  private doneWeight = 0;
  private doneInstructions = 0;
  private readonly running = new Map<Job, Progress>();

  constructor(
    private readonly planned: number,
    private readonly show: (progress: Progress) => void,
  ) {}

  add({ inputs }: Job): void {
    this.jobs++;
    this.weight += inputs.length;
  }

  update(job: Job, progress: Progress): void {
    const running = [...this.running.set(job, progress)];
    const done =
      this.doneWeight + sum(running.map(([{ inputs }, { fraction }]) => inputs.length * fraction));
    this.show({
      fraction: done / this.weight / Math.max(1, this.planned / this.jobs),
      instructions: this.doneInstructions + sum(running.map(([, each]) => each.instructions)),
    });
  }

  finish(job: Job): void {
    const instructions = this.running.get(job)?.instructions ?? 0;
    this.update(job, { fraction: 1, instructions });
    this.running.delete(job);
    this.doneWeight += job.inputs.length;
    this.doneInstructions += instructions;
  }
}
