import { setImmediate } from "node:timers/promises";
import { Observable, type Subscriber } from "rxjs";
import type { Command } from "../../hw/contract/command.js";
import { sum } from "../../hw/contract/counts.js";
import type { Observation } from "../../hw/contract/observation.js";
import type { Program } from "../../hw/core/references.js";
import type { Method } from "../../hw/machine/measurement.js";
import type { Plant } from "./plant.js";

/** A program that is read from somewhere. */
export interface OpenProgram extends Program {
  /** How much of the first pass has been read, from 0 to 1, where that is known. */
  readonly progress?: number;
  close?(): void;
}

export interface Progress {
  /** How far the slowest core is, from 0 to 1. */
  readonly fraction: number;
  /** Simulated so far, on all cores. */
  readonly instructions: number;
}

/** A model that runs an epoch at a time: the simulated machine, or its curves. */
export interface Stepper {
  readonly done: boolean;
  /** Per core: instructions so far, warm-up included. */
  readonly instructions: readonly number[];
  apply(command: Command): void;
  runEpoch(): Observation | Promise<Observation>;
}

export interface Pacing extends Method {
  /** Closed when the plant stops. Curves have none. */
  readonly programs: readonly OpenProgram[];
  readonly onProgress?: (progress: Progress) => void;
}

/** How long the simulation may keep the event loop from signals and messages. */
const BREATH_MS = 25;

/** A model as a plant, which runs once. One with long epochs calls `breathe` within them. */
export class SteppedPlant implements Plant {
  readonly observations$ = new Observable<Observation>((subscriber) => {
    this.run(subscriber).catch((error: unknown) => subscriber.error(error));
    return () => this.stop();
  });

  private readonly machine: Stepper;
  private stopped = false;
  private breathedAt = performance.now();

  constructor(
    private readonly options: Pacing,
    build: (breathe: () => Promise<void>) => Stepper,
  ) {
    this.machine = build(() => this.breathe());
  }

  apply(command: Command): void {
    this.machine.apply(command);
  }

  private async run(subscriber: Subscriber<Observation>): Promise<void> {
    while (!this.machine.done) {
      await this.breathe();
      subscriber.next(await this.machine.runEpoch());
    }
    subscriber.complete();
  }

  private stop(): void {
    this.stopped = true;
    for (const program of this.options.programs) program.close?.();
  }

  /** The wall clock decides only when we listen, never what is simulated. */
  private async breathe(): Promise<void> {
    if (performance.now() - this.breathedAt > BREATH_MS) {
      this.options.onProgress?.(this.progress());
      await setImmediate();
      this.breathedAt = performance.now();
    }
    if (this.stopped) throw new Error("the plant was stopped");
  }

  private progress(): Progress {
    const { programs, warmup, instructions } = this.options;
    const executed = this.machine.instructions;
    const fractions = executed.map((done, core) => {
      const measured = instructions[core];
      return measured === undefined ? (programs[core]?.progress ?? 0) : done / (warmup + measured);
    });
    return { fraction: Math.min(1, ...fractions), instructions: sum(executed) };
  }
}
