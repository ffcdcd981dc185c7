import { cachesFor } from "../cache/hierarchy.js";
import { SharedCache } from "../cache/shared-cache.js";
import { knobsAfter } from "../commands/effects.js";
import type { Clock } from "../contract/clock.js";
import type { Command } from "../contract/command.js";
import { ipcOf, subtractCounts, sum } from "../contract/counts.js";
import { LEVELS, type MachineDescription } from "../contract/description.js";
import { energyOf } from "../contract/energy.js";
import type { ModelSample, Observation } from "../contract/observation.js";
import type { Reading } from "../contract/readings.js";
import type { CoreCounts, CoreSample } from "../contract/sample.js";
import { toCycles, toTicks } from "../contract/ticks.js";
import type { Core } from "../core/core.js";
import { CoupledCore } from "../core/coupled-core.js";
import { DecoupledCore } from "../core/decoupled-core.js";
import type { Segment } from "../core/segment.js";
import { SegmentWriter } from "../core/segment-writer.js";
import { Transfers } from "../memory/transfers.js";
import { addReadings } from "../monitors/catalogue.js";
import { type AnyPart, InstalledParts } from "../parts/installed.js";
import type { Program } from "../programs/references.js";
import type { Chip, Monitor, MonitorKind } from "../seams/monitor.js";
import { Random } from "../tables/random.js";
import { Actuator } from "./actuator.js";
import { Barrier } from "./barrier.js";
import { isCoupled } from "./coupling.js";
import { EpochTimer } from "./epoch-timer.js";
import { Measurement, type Method, marksOf } from "./measurement.js";
import { Runner } from "./runner.js";
import { Scheduler } from "./scheduler.js";

export interface MachineOptions extends Method {
  readonly description: MachineDescription;
  /** Per core: its program, or its first stage's output. A core with the latter cannot be coupled. */
  readonly programs: readonly (Program | { readonly segments: Program<Segment> })[];
  /** For one who looks on at a private cache through `chip`. */
  readonly watchesPrivateCaches?: boolean;
  readonly clock: Clock;
  readonly monitors: readonly string[];
  /** The code of the parts that the description names and that are not built in. */
  readonly parts?: readonly AnyPart[];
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
  /** For whoever looks on besides its monitors. */
  readonly chip: Chip;
  private readonly description: MachineDescription;
  private readonly llc: SharedCache;
  private readonly runners: readonly Runner[];
  private readonly monitors: ReadonlyMap<MonitorKind, Monitor>;
  private readonly actuator: Actuator;
  private readonly timer: EpochTimer;
  private readonly scheduler: Scheduler;
  private readonly measurement: Measurement;
  private readonly barrier: Barrier | undefined;

  private epoch = 0;
  private cycle = 0;
  private marks: readonly Mark[];

  constructor(options: MachineOptions) {
    const { description, seed } = options;
    this.description = description;
    const random = new Random(seed, LEVELS.indexOf("llc"));
    const parts = new InstalledParts(description, options.parts, seed);
    this.llc = new SharedCache(description, new Transfers(description), random, parts);
    const cores = coresOf(options, this.llc);
    this.runners = cores.map((core, index) => new Runner(index, core));
    const chip = { llc: this.llc, cores };
    this.chip = chip;
    this.monitors = new Map(
      options.monitors.flatMap((id) => {
        const kind = parts.monitor(id);
        const monitor = kind.attach?.(description, chip, new Random(seed, LEVELS.length));
        return monitor ? [[kind, monitor]] : [];
      }),
    );
    this.actuator = new Actuator(description, cores, this.llc);
    const isSliced = [...this.monitors.values()].some(({ endSlice }) => endSlice);
    this.timer = new EpochTimer(options.clock, isSliced, description.core, this.llc);
    this.scheduler = new Scheduler(this.runners, this.timer, description.core);
    this.barrier = description.barriers && new Barrier(description.barriers, options.warmup);
    if (this.barrier) this.openBarrier(this.barrier);
    this.measurement = new Measurement(
      options,
      this.runners,
      description.core,
      this.barrier,
      (runner, cycles) => this.countsOf(runner, cycles),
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
    const { actuator, description } = this;
    const knobs = knobsAfter(actuator.knobs, command, description);
    actuator.follow(knobs, toTicks(this.cycle, description.core));
  }

  async runEpoch(): Promise<Observation> {
    const { timer, cycle: start } = this;
    timer.start(start, toCycles(this.actuator.doneAt, this.description.core));
    while (timer.nextSlice()) await this.runSlice();
    return this.endEpoch(this.cycle - start);
  }

  private async runSlice(): Promise<void> {
    const { scheduler, measurement, barrier, timer } = this;
    const { core } = this.description;
    for (;;) {
      timer.cutAt = toTicks(measurement.phaseEndsAt, core);
      const event = scheduler.advance();
      if (!event) break;
      const { runner, why } = event;
      if (why === "starved") {
        if (await runner.refill()) continue;
        scheduler.endTurn();
        measurement.endPass(runner);
        continue;
      }
      if (runner.instructions === runner.target) measurement.arrive(runner);
      if (barrier && runner.instructions === runner.barrierAt) this.waitAt(barrier, runner);
      // A barrier that opens as the run ends leaves the other cores to run up to that time.
      if (barrier && timer.barriersLeft === 0 && barrier.openedAt < measurement.phaseEndsAt) {
        timer.cutAt = toTicks(measurement.phaseEndsAt, core);
        scheduler.endSlice(toTicks(barrier.openedAt, core));
        break;
      }
    }
    this.cycle = toCycles(scheduler.now, core);
    const instructions = sum(this.instructions);
    for (const monitor of this.monitors.values()) {
      monitor.endSlice?.({ cycles: this.cycle, instructions, llcMisses: this.llc.misses });
    }
  }

  private waitAt(barrier: Barrier, runner: Runner): void {
    runner.atBarrier = true;
    if (!barrier.arrive(runner.index, toCycles(runner.core.time, this.description.core))) return;
    this.timer.barriersLeft--;
    this.openBarrier(barrier);
  }

  private openBarrier(barrier: Barrier): void {
    const openedAt = toTicks(barrier.openedAt, this.description.core);
    for (const runner of this.runners) {
      if (runner.atBarrier) runner.core.stallUntil(openedAt);
      runner.atBarrier = false;
      runner.barrierAt = barrier.arrivesAt(runner.index);
    }
  }

  private endEpoch(cycles: number): Observation {
    const { measurement, marks: before } = this;
    const awake = this.llc.endEpoch(toTicks(this.cycle, this.description.core));
    for (const monitor of this.monitors.values()) monitor.endEpoch?.();
    this.marks = this.mark();
    const counts = this.marks.map(({ all }, i) => subtractCounts(all, before[i].all));
    const sample = this.sample(cycles, counts, awake);
    const measured = sample.warmup
      ? counts
      : this.marks.map((mark, i) => subtractCounts(mark.measured, before[i].measured));
    const cores = measured.map((own, i) => ({ ...own, active: sample.cores[i].active }));
    // Static energy is charged for the longest measurement, as if all had started together.
    const charged = sample.warmup ? cycles : longestOf(this.marks) - longestOf(before);
    const seconds = charged / (this.actuator.knobs.mhz * 1e6);
    const observation: Observation = {
      sample,
      warmup: sample.warmup,
      measured,
      energy: energyOf(this.description, { ...sample, seconds, cores }),
      restarts: this.marks.map(({ restarts }, i) => restarts - before[i].restarts),
    };
    measurement.endEpoch(this.cycle);
    // The measurement may start only now.
    if (sample.warmup) this.marks = this.mark();
    return observation;
  }

  private sample(cycles: number, counts: readonly CoreCounts[], awake?: number): ModelSample {
    const { mhz, rule, configured } = this.actuator.knobs;
    const threads = this.barrier?.endEpoch(this.cycle, this.instructions);
    const sample = {
      epoch: this.epoch++,
      warmup: this.measurement.phase === "warmup",
      seconds: cycles / (mhz * 1e6),
      mhz,
      active: { llc: this.llc.active },
      ...(rule && { rule }),
      ...(configured && { configured }),
      ...(awake !== undefined && { awake }),
      cores: counts.map((own, core) => this.coreSample(core, own, threads?.[core])),
    };
    for (const [kind, monitor] of this.monitors)
      addReadings(sample, kind, (core) => monitor.read(core));
    return { ...sample, energy: energyOf(this.description, sample) };
  }

  private coreSample(core: number, counts: CoreCounts, barriers?: Reading<"barriers">): CoreSample {
    const active = this.runners[core].core.active();
    return {
      ...counts,
      ipc: ipcOf(counts),
      ...this.llc.allocations[core],
      active,
      ...(barriers && { barriers }),
    };
  }

  private mark(): Mark[] {
    return this.runners.map((runner) => {
      const all = this.countsOf(runner, this.cycle);
      return { all, measured: this.measurement.measured(runner, all), restarts: runner.restarts };
    });
  }

  private countsOf({ index, core }: Runner, cycles: number): CoreCounts {
    const { instructions, ...own } = core.counts(toTicks(cycles, this.description.core));
    const memory = { ...this.llc.memory.counters[index] };
    return { instructions, cycles, ...own, ...this.llc.countsOf(index), memory };
  }
}

function longestOf(marks: readonly Mark[]): number {
  return Math.max(...marks.map(({ measured }) => measured.cycles));
}

function coresOf(options: MachineOptions, llc: SharedCache): Core[] {
  const { description, programs, seed } = options;
  const decoupled = (program: Program<Segment>, index: number): Core =>
    new DecoupledCore(cachesFor(description, program.filtered), llc, index, program);
  const mustTakeTurns = options.watchesPrivateCaches || isCoupled(description, options.monitors);
  return programs.map((program, index) => {
    if ("segments" in program) return decoupled(program.segments, index);
    const machine = cachesFor(description, program.filtered);
    if (mustTakeTurns) return new CoupledCore(machine, llc, index, program, seed);
    const marks = marksOf(options.warmup, options.instructions[index]);
    return decoupled(new SegmentWriter(machine, program, seed, marks), index);
  });
}
