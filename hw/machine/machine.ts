import { Hierarchy } from "../cache/hierarchy.js";
import { SharedCache } from "../cache/shared-cache.js";
import type { Clock } from "../contract/clock.js";
import type { Command } from "../contract/command.js";
import { ipcOf, subtractCounts } from "../contract/counts.js";
import { LEVELS, type MachineDescription } from "../contract/description.js";
import type { Observation } from "../contract/observation.js";
import type { CoreCounts, CoreSample } from "../contract/sample.js";
import { Core } from "../core/core.js";
import type { Program } from "../core/references.js";
import { toCycles } from "../core/ticks.js";
import { Memory } from "../memory/memory.js";
import { type MonitorId, monitors } from "../monitors/catalogue.js";
import { Random } from "../random.js";
import { EpochTimer } from "./epoch-timer.js";
import { Measurement, type Method } from "./measurement.js";
import { Runner } from "./runner.js";
import { Scheduler } from "./scheduler.js";

export interface MachineOptions extends Method {
  readonly description: MachineDescription;
  /** One for each core. */
  readonly programs: readonly Program[];
  readonly clock: Clock;
  readonly monitors: readonly MonitorId[];
  readonly seed: number;
}

/** A core's running totals at the end of an epoch. */
interface Mark {
  readonly all: CoreCounts;
  readonly measured: CoreCounts;
  readonly restarts: number;
}

/** The simulated multicore, run an epoch at a time. */
export class Machine {
  private readonly description: MachineDescription;
  private readonly memory: Memory;
  private readonly llc: SharedCache;
  private readonly runners: readonly Runner[];
  private readonly timer: EpochTimer;
  private readonly scheduler: Scheduler;
  private readonly measurement: Measurement;

  private epoch = 0;
  private cycle = 0;
  private marks: readonly Mark[];

  constructor(options: MachineOptions) {
    const { description, seed } = options;
    this.description = description;
    this.memory = new Memory(description);
    this.llc = new SharedCache(description, this.memory, new Random(seed, LEVELS.indexOf("llc")));
    for (const id of options.monitors) {
      const monitor = monitors[id].create?.(description, this.llc);
      if (monitor) this.llc.monitors.push(monitor);
    }
    const { l1i, l1d, l2, ...withoutPrivateCaches } = description;
    this.runners = options.programs.map((program, index) => {
      const levels = program.filtered ? withoutPrivateCaches : description;
      const caches = new Hierarchy(levels, this.llc, index, seed);
      return new Runner(index, new Core(description, caches), program);
    });
    this.timer = new EpochTimer(options.clock, description.core, this.llc);
    this.scheduler = new Scheduler(this.runners, this.timer, description.core);
    this.measurement = new Measurement(options, this.runners, description.core, (runner, cycles) =>
      this.countsOf(runner, cycles),
    );
    this.marks = this.mark();
  }

  get done(): boolean {
    return this.measurement.phase === "done";
  }

  /** Per core: instructions so far, warm-up included. */
  get instructions(): number[] {
    return this.runners.map(({ instructions }) => instructions);
  }

  /** Takes a command that `judgeCommand` has passed. */
  apply(command: Command): void {
    this.llc.enforcement?.apply(command);
  }

  async runEpoch(): Promise<Observation> {
    const { scheduler, measurement } = this;
    this.timer.start(this.cycle);
    for (let event = scheduler.advance(); event; event = scheduler.advance()) {
      const { runner, why } = event;
      if (why === "starved" && ((await runner.refill()) || !measurement.endsWithPass(runner))) {
        continue;
      }
      scheduler.endTurn();
      measurement.arrive(runner);
    }
    return this.endEpoch();
  }

  private endEpoch(): Observation {
    const { measurement, marks: before, cycle: start } = this;
    const { core } = this.description;
    const reached = toCycles(Math.min(this.timer.endsAt, this.scheduler.now), core);
    this.cycle = Math.min(reached, measurement.phaseEndsAt);
    this.marks = this.mark();
    const cores = this.marks.map(({ all }, i) =>
      this.sample(i, subtractCounts(all, before[i].all)),
    );
    const observation: Observation = {
      sample: { epoch: this.epoch++, seconds: (this.cycle - start) / (core.mhz * 1e6), cores },
      warmup: measurement.phase === "warmup",
      measured: this.marks.map(({ measured }, i) => subtractCounts(measured, before[i].measured)),
      restarts: this.marks.map(({ restarts }, i) => restarts - before[i].restarts),
    };
    measurement.endEpoch(this.cycle);
    return observation;
  }

  private sample(core: number, counts: CoreCounts): CoreSample {
    const sample = { ...counts, ipc: ipcOf(counts), ...this.llc.enforcement?.allocation(core) };
    for (const monitor of this.llc.monitors) Object.assign(sample, monitor.read(core));
    return sample;
  }

  private mark(): Mark[] {
    return this.runners.map((runner) => {
      const all = this.countsOf(runner, this.cycle);
      return { all, measured: this.measurement.measured(runner, all), restarts: runner.restarts };
    });
  }

  private countsOf({ index, core, instructions }: Runner, cycles: number): CoreCounts {
    return {
      instructions,
      cycles,
      ...core.caches.counts(),
      llc: { ...this.llc.counters[index] },
      memory: { ...this.memory.counters[index] },
    };
  }
}
