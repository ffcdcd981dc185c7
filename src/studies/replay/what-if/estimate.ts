import { policies } from "../../../../controllers/policies/catalogue.js";
import type { Clock } from "../../../../hw/contract/clock.js";
import { mhzOf } from "../../../../hw/contract/core-knobs.js";
import { sum } from "../../../../hw/contract/counts.js";
import {
  type Level,
  type MachineDescription,
  PRIVATE_LEVELS,
} from "../../../../hw/contract/description.js";
import type { UmonCounts } from "../../../../hw/contract/readings.js";
import type { CoreSample } from "../../../../hw/contract/sample.js";
import { InputError } from "../../../base/errors.js";
import { PLANT_PREFIX, under } from "../../../base/settings/prefixes.js";
import { formatClock } from "../../../base/settings/quantities.js";
import { readSettings } from "../../../base/settings/settings.js";
import type { CurvePhase } from "../../../inputs/curves/phase.js";
import { randomWaitNs } from "../../../inputs/curves/queueing.js";
import type { Log } from "../../../inputs/logs/log.js";
import { countersOf, sumKnown } from "../../../inputs/logs/parsing/counters.js";
import { workOf } from "../../../inputs/logs/parsing/interval.js";
import { readPlantSettings } from "../../../loop/plant-settings.js";
import { whyNotOnCurves } from "../../../plants/curves/monitors.js";
import type { CurveReadings } from "../../../plants/log/curve-readings.js";
import type { Logged } from "../../../plants/log/log-plant.js";
import { describeLack, lackingMonitors, unwatchedLevel } from "../../../plants/log/needs.js";
import { type Outcome, outcomeOf } from "../../../runs/outcome.js";
import type { Job } from "../../../setup/job.js";
import { optionsSchema } from "../../../setup/options.js";
import { needsOf } from "../../../setup/policies/check.js";
import type { ReplayPlan } from "../planning/plan.js";
import type { ReplayRequest } from "../planning/request.js";
import { CoreHistory } from "./history.js";
import { phaseOfCurves, phaseOfShadowTags, phasesAfter } from "./phases.js";

/** A run on the curves of a log, and beside it what the log itself has for the same instructions. */
export interface Estimate extends Outcome {
  readonly job: Job;
  readonly logged: LoggedFigures;
}

export interface LoggedFigures {
  readonly cores: readonly {
    readonly instructions: number;
    readonly cycles: number;
    readonly llcMisses?: number;
  }[];
  /** Only a log of ours has the energy of the same model. */
  readonly joules?: number;
}

/** Gathers each core's curves from a log, and then runs a controller on them. */
export class WhatIf {
  private readonly histories: readonly CoreHistory[];
  /** For a log that has no shadow tags. */
  private readonly measured: CurveReadings | undefined;
  private logged: LoggedFigures;
  /** Per core: its instructions in the epochs of warm-up. */
  private readonly warmedFor: number[];
  /** The most traffic that any interval had. */
  private peakGbPerSecond = 0;

  constructor(
    private readonly log: Log,
    private readonly request: ReplayRequest,
    private readonly plan: ReplayPlan,
    curves: CurveReadings | undefined,
  ) {
    this.measured = lackingMonitors(log, ["umon"]).length > 0 ? curves : undefined;
    const lack = this.lack();
    if (lack) throw new InputError(`--what-if with policy ${plan.policy.id} ${lack}`);
    this.histories = plan.names.map(() => new CoreHistory());
    this.warmedFor = plan.names.map(() => 0);
    this.logged = { cores: plan.names.map(() => ({ instructions: 0, cycles: 0 })) };
  }

  add({ sample, interval, warmup, places }: Logged): void {
    const { machine } = this.plan.control;
    const { epoch, seconds } = interval;
    refuseUnmodelled(sample);
    const allCounters = sample.cores.map(
      (own, core) => places?.[core].counters ?? countersOf(own, machine.line),
    );
    const transfers = sum(
      allCounters.map(({ llcMisses = 0, llcWritebacks = 0 }) => llcMisses + llcWritebacks),
    );
    const gbPerSecond = seconds ? (transfers * machine.line) / seconds / 1e9 : 0;
    this.peakGbPerSecond = Math.max(this.peakGbPerSecond, gbPerSecond);
    const waitNs = this.isSimulated()
      ? randomWaitNs(gbPerSecond / machine.memory.gbPerSecond, machine)
      : undefined;
    const cores = this.logged.cores.map((total, core) => {
      const [own, counters] = [sample.cores[core], allCounters[core]];
      const work = workOf({ counters, cpus: places?.[core].cpus }, seconds, machine.core.mhz);
      if (!work) return total;
      this.histories[core].add({
        ...work,
        nominalCycles: work.cycles / (mhzOf(own, sample, machine) / machine.core.mhz),
        counters,
        stalls: own.stalls,
        waitNs,
        stacks: stacksOf(own),
      });
      if (warmup) this.warmedFor[core] += work.instructions;
      const measured = epoch?.measured[core];
      const { instructions, cycles } = measured ?? work;
      return warmup
        ? total
        : {
            instructions: total.instructions + instructions,
            cycles: total.cycles + cycles,
            llcMisses: sumKnown([total.llcMisses, measured?.llc.misses ?? counters.llcMisses]),
          };
    });
    this.logged = {
      cores,
      joules: sumKnown([this.logged.joules, warmup ? undefined : epoch?.energy.joules]),
    };
  }

  async estimate(signal?: AbortSignal): Promise<Estimate> {
    const { log, plan, logged, request } = this;
    const warmup = log.reading.header?.warmup ?? 0;
    const inputs = plan.names.map((name, core) => {
      const instructions = Math.round(logged.cores[core].instructions);
      // In a run of so many epochs, a fast core warms up until the slowest has.
      const curves = phasesAfter(this.phasesOf(core), this.warmedFor[core] - warmup);
      if (instructions > 0) return { name, core, instructions, curves };
      throw new InputError(
        `${log.reading.label} has no measured instruction of ${name}, so there is nothing to estimate from`,
      );
    });
    const plant = readPlantSettings(under(PLANT_PREFIX, request.settings), {
      cores: inputs.length,
      on: "curves",
    });
    const job: Job = {
      ...plan.control,
      on: "curves",
      inputs,
      plant,
      clock: this.clock(),
      warmup,
      machine: this.machine(),
    };
    return { ...(await outcomeOf(job, { signal, log: request.log })), job, logged };
  }

  /** Whether workloads or traces ran on our machine. Only then is it known how transfers queued. */
  private isSimulated(): boolean {
    const inputs = this.log.reading.header?.inputs ?? [];
    return inputs.some(({ workload, format }) => workload ?? format);
  }

  /** Memory is at least as fast as the log shows it to be, which a real machine's may well be. */
  private machine(): MachineDescription {
    const { machine } = this.plan.control;
    if (this.isSimulated() || this.peakGbPerSecond <= machine.memory.gbPerSecond) return machine;
    const gbPerSecond = Math.ceil(this.peakGbPerSecond);
    return { ...machine, memory: { ...machine.memory, gbPerSecond } };
  }

  private phasesOf(core: number): CurvePhase[] {
    const { measured: curves, log, plan } = this;
    const { segments } = this.histories[core];
    if (curves) {
      return segments.map((segment) =>
        phaseOfCurves(segment, curves.phases[core], curves.point.cores[core]),
      );
    }
    const machine = log.reading.header?.machine ?? plan.control.machine;
    return segments.map((segment) => phaseOfShadowTags(segment, machine));
  }

  /** The one that `run` would take with the flags of the logged run. */
  private clock(): Clock {
    const { policy, setup } = this.plan;
    const { header } = this.log.reading;
    const maker =
      policy.id === header?.policy ? undefined : policies.find(({ id }) => id === header?.policy);
    const wasDefault =
      header &&
      maker &&
      formatClock(needsOf(maker, header.parameters).clock) === formatClock(header.clock);
    const usual = wasDefault ? needsOf(policy, setup.parameters).clock : setup.clock;
    return readSettings(optionsSchema, this.request.options).epoch ?? usual;
  }

  private lack(): string | undefined {
    const { log, plan, measured: curves } = this;
    const { control, hardware } = plan;
    if (control.machine.barriers) return "cannot tell waits at barriers from stalls. Use run";
    const reason = whyNotOnCurves(control, hardware);
    if (reason) return `cannot run on curves: ${reason}`;
    if (!log.reading.header) {
      const lacking = lackingMonitors(log, curves ? [] : ["umon", "cpi", "misses"]);
      return lacking.length > 0
        ? `needs ${describeLack(log, lacking.includes("umon") ? ["umon"] : lacking)}`
        : undefined;
    }
    const [first] = log.preview;
    const resized = PRIVATE_LEVELS.filter(
      (level) =>
        control.machine.resizable?.includes(level) &&
        first?.epoch?.sample.cores.some((core) => core[level]),
    );
    if (resized.length === 0 || !first.epoch) return undefined;
    const lacking = lackingMonitors(log, ["way-counters"]);
    const lack =
      lacking.length > 0
        ? describeLack(log, lacking)
        : unwatchedLevel(first.epoch.sample, ["way-counters"], resized);
    return lack && `needs ${lack}`;
  }
}

function stacksOf({
  umon,
  "way-counters": counters,
}: CoreSample): Partial<Record<Level, UmonCounts>> {
  const stacks: Partial<Record<Level, UmonCounts>> = umon ? { llc: umon } : {};
  for (const level of PRIVATE_LEVELS) if (counters?.[level]) [stacks[level]] = counters[level];
  return stacks;
}

/** The model of a core's CPI is fitted to its cycles, which these would falsify. */
function refuseUnmodelled({ cores, epoch }: Logged["sample"]): void {
  const fault = cores.some(({ idle }) => idle !== undefined)
    ? "programs come and go"
    : cores.some(({ bandwidth = 100 }) => bandwidth < 100) && "a core's bandwidth is limited";
  if (!fault) return;
  throw new InputError(
    `--what-if cannot estimate from a log in which ${fault}, as in epoch ${epoch}. Use run or compare`,
  );
}
