import { SharedCache } from "../cache/shared-cache.js";
import { knobsAfter } from "../commands/effects.js";
import type { Clock } from "../contract/clock.js";
import type { Command } from "../contract/command.js";
import { inOwnCycles, ipcOf, subtractCounts, sum } from "../contract/counts.js";
import { LEVELS, type MachineDescription } from "../contract/description.js";
import { energyOf } from "../contract/energy.js";
import type { ModelSample, Observation, ProgramCounts } from "../contract/observation.js";
import type { Reading } from "../contract/readings.js";
import type { CoreCounts, CoreSample } from "../contract/sample.js";
import { toCycles, toTicks } from "../contract/ticks.js";
import { Transfers } from "../memory/transfers.js";
import { addReadings } from "../monitors/catalogue.js";
import { type AnyPart, InstalledParts } from "../parts/installed.js";
import type { Chip, Monitor, MonitorKind } from "../seams/monitor.js";
import { Random } from "../tables/random.js";
import { Actuator } from "./actuator.js";
import { Barrier } from "./barrier.js";
import { type CoreOptions, coresOf } from "./cores.js";
import { EpochTimer } from "./epoch-timer.js";
import { Measurement } from "./measurement.js";
import { Runner } from "./runner.js";
import { Scheduler } from "./scheduler.js";
import { Sequence } from "./sequence.js";

export interface MachineOptions extends CoreOptions {
  readonly clock: Clock;
  /** The code of the parts that the description names and that are not built in. */
  readonly parts?: readonly AnyPart[];
}

/** A core's running totals at the end of an epoch. */
interface Mark {
  readonly all: CoreCounts;
  readonly measured: CoreCounts;
  readonly programs: readonly CoreCounts[] | undefined;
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
    this.runners = cores.map((core, index) => {
      const steps = options.sequences?.[index];
      return new Runner(index, core, steps && new Sequence(steps));
    });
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
    return this.runners.map(({ core }) => core.allInstructions);
  }

  /** What a clock of LLC accesses or misses has counted so far. */
  eventsOf(unit: "accesses" | "misses"): number {
    return this.llc[unit];
  }

  /** Takes a command that `judgeCommand` has passed. */
  apply(command: Command): void {
    const { actuator, description } = this;
    const knobs = knobsAfter(actuator.knobs, command, description);
    actuator.follow(knobs, toTicks(this.cycle, description.core));
    for (const { sequence } of this.runners)
      sequence?.retime(this.cycle, knobs.mhz / description.core.mhz);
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
      const { phaseEndsAt, wakesAt } = measurement;
      timer.cutAt = toTicks(Math.min(phaseEndsAt, wakesAt), core);
      const event = scheduler.advance();
      if (!event) {
        if (scheduler.now < toTicks(wakesAt, core)) break;
        timer.cutAt = toTicks(phaseEndsAt, core);
        const isSliceOver = scheduler.now >= timer.stopsAt;
        measurement.wake(wakesAt, isSliceOver);
        if (isSliceOver) break;
        continue;
      }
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
    const { mhz, perCore } = this.actuator.knobs;
    const boostOf = (core: number): number => (perCore?.[core].mhz ?? mhz) / mhz;
    const inEpoch = (part: "all" | "measured"): CoreCounts[] =>
      this.marks.map((mark, i) =>
        inOwnCycles(subtractCounts(mark[part], before[i][part]), boostOf(i)),
      );
    const counts = inEpoch("all");
    const sample = this.sample(cycles, counts, awake);
    const measured = sample.warmup ? counts : inEpoch("measured");
    const cores = measured.map((own, i) => ({ ...sample.cores[i], ...own }));
    // Static energy is charged for the longest measurement, as if all had started together.
    const charged = sample.warmup ? cycles : longestOf(this.marks) - longestOf(before);
    const seconds = charged / (mhz * 1e6);
    const programs = this.marks.map((mark, i) => programsBetween(before[i], mark, boostOf(i)));
    const observation: Observation = {
      sample,
      warmup: sample.warmup,
      measured,
      ...(programs.some((own) => own) && { programs }),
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
    const runner = this.runners[core];
    const active = runner.core.active();
    return {
      ...counts,
      ipc: ipcOf(counts),
      ...runner.sequence?.endEpoch(),
      ...this.llc.allocations[core],
      ...this.actuator.knobs.perCore?.[core],
      active,
      ...(barriers && { barriers }),
    };
  }

  private mark(): Mark[] {
    return this.runners.map((runner) => {
      const all = this.countsOf(runner, this.cycle);
      const { measurement } = this;
      const programs = measurement.byProgram(runner, all);
      return {
        all,
        measured: measurement.measured(runner, all),
        programs,
        restarts: runner.restarts,
      };
    });
  }

  private countsOf({ index, core, sequence }: Runner, cycles: number): CoreCounts {
    const { instructions, ...own } = core.counts(toTicks(cycles, this.description.core));
    const memory = { ...this.llc.memory.counters[index] };
    const idle = sequence && { idleCycles: sequence.idleBy(cycles) };
    return { instructions, cycles, ...idle, ...own, ...this.llc.countsOf(index), memory };
  }
}

function longestOf(marks: readonly Mark[]): number {
  return Math.max(...marks.map(({ measured }) => measured.cycles));
}

/** What each program of a sequence did between two marks, if it ran at all. */
function programsBetween(before: Mark, after: Mark, boost: number): ProgramCounts[] | undefined {
  return after.programs?.flatMap((counts, program) => {
    const earlier = before.programs?.at(program);
    const more = earlier ? subtractCounts(counts, earlier) : counts;
    const { idleCycles, ...own } = inOwnCycles(more, boost);
    // An epoch that counts accesses can fall within one instruction and one cycle.
    const hasAccessed = LEVELS.some((level) => own[level]?.accesses);
    return own.cycles > 0 || own.instructions > 0 || hasAccessed ? { program, ...own } : [];
  });
}
