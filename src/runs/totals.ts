import { mhzOf } from "../../hw/contract/core-knobs.js";
import { addCounts, ipcOf, sum } from "../../hw/contract/counts.js";
import {
  coreOf,
  LEVELS,
  type Level,
  type MachineDescription,
} from "../../hw/contract/description.js";
import { addEnergy } from "../../hw/contract/energy.js";
import { linesOf } from "../../hw/contract/geometry.js";
import type { InForce } from "../../hw/contract/knobs.js";
import type { ProgramCounts } from "../../hw/contract/observation.js";
import type { CoreCounts, Energy, Sample } from "../../hw/contract/sample.js";
import { toDigits } from "../base/settings/quantities.js";
import { changeBetween } from "../loop/change.js";
import type { Epoch } from "../loop/loop.js";
import { BalanceTally } from "./balance.js";
import { RealisationTally } from "./realisation.js";
import { type CoreResult, coreResult, memoryOf, type Result, secondsOf } from "./result.js";

/** Per level: the bytes that were powered in an epoch, in all cores' caches together. */
export function activeBytes(
  { active, cores }: InForce,
  machine: MachineDescription,
): Partial<Record<Level, number>> {
  const bytes: Partial<Record<Level, number>> = {};
  for (const level of LEVELS) {
    if (!machine[level]) continue;
    const sizes = level === "llc" ? [active?.llc] : cores.map((core) => core.active?.[level]);
    bytes[level] = sum(
      sizes.map((size, core) =>
        size ? linesOf(size) * machine.line : (coreOf(machine, core)[level]?.size ?? 0),
      ),
    );
  }
  return bytes;
}

/** The mean of the cores' frequencies in an epoch. */
export function meanMhz(sample: InForce, machine: MachineDescription): number {
  const all = sample.cores.map((core) => mhzOf(core, sample, machine));
  return all.every((mhz) => mhz === all[0]) ? all[0] : sum(all) / all.length;
}

/** Of a core, and of the programs of its sequence. */
export interface Names {
  readonly name: string;
  readonly programs?: readonly string[];
}

interface ProgramTotals {
  readonly counts: CoreCounts;
  readonly seconds: number;
}

/** Adds epochs up as they come, so that they sum to the result by construction. */
export class Totals {
  private epochs = 0;
  private seconds = 0;
  private counts: readonly CoreCounts[] = [];
  private coreSeconds: readonly number[] = [];
  /** Per core: the time since the warm-up epochs in which it was still warming, or done. */
  private unmeasuredSeconds: readonly number[] = [];
  /** Per core that runs a sequence. */
  private readonly programs = new Map<number, Map<number, ProgramTotals>>();
  private restarts: readonly number[] = [];
  private energy: Energy | undefined;
  private runningEnergy: Energy | undefined;
  /** Integrals over time. */
  private megacycles = 0;
  private awakeSeconds = 0;
  private peakCelsius = -Infinity;
  private readonly byteSeconds = new Map<string, number>();
  private last: Sample | undefined;
  private reconfigurations = 0;
  private waysMoved = 0;
  private linesMoved = 0;
  private setsMoved = 0;
  private readonly barriers = new BalanceTally();
  private readonly realisation: RealisationTally;

  constructor(private readonly machine: MachineDescription) {
    this.realisation = new RealisationTally(machine);
  }

  add({ sample, warmup, measured, programs = [], energy, restarts }: Epoch): void {
    const change = changeBetween(this.last ?? sample, sample);
    if (this.machine.enforcement) this.realisation.add(sample, this.last ?? sample);
    this.last = sample;
    this.restarts = restarts.map((count, core) => count + (this.restarts[core] ?? 0));
    if (warmup) return;
    const mhz = sample.cores.map((core) => mhzOf(core, sample, this.machine));
    for (const [core, own] of programs.entries()) if (own) this.addPrograms(core, own, mhz[core]);
    this.counts =
      this.epochs++ === 0 ? measured : measured.map((more, i) => addCounts(this.counts[i], more));
    this.coreSeconds = measured.map(
      (counts, i) => (this.coreSeconds[i] ?? 0) + secondsOf(counts, mhz[i]),
    );
    this.unmeasuredSeconds = measured.map(
      ({ cycles }, i) =>
        (this.unmeasuredSeconds[i] ?? 0) +
        secondsOf({ cycles: sample.cores[i].cycles - cycles }, mhz[i]),
    );
    this.seconds += sample.seconds;
    this.megacycles += meanMhz(sample, this.machine) * sample.seconds;
    for (const [level, bytes] of Object.entries(activeBytes(sample, this.machine))) {
      this.byteSeconds.set(level, (this.byteSeconds.get(level) ?? 0) + bytes * sample.seconds);
    }
    this.energy = addEnergy(this.energy, energy, this.seconds);
    this.runningEnergy = addEnergy(this.runningEnergy, sample.energy, this.seconds);
    this.barriers.add(sample, sample.mhz ?? this.nominal);
    this.peakCelsius = Math.max(this.peakCelsius, sample.temperature?.celsius ?? -Infinity);
    this.awakeSeconds += (sample.awake ?? 1) * sample.seconds;
    this.waysMoved += change.waysMoved;
    this.linesMoved += change.linesMoved;
    this.setsMoved += change.setsMoved;
    if (change.isAny) this.reconfigurations++;
  }

  result(policy: string, names: readonly Names[]): Omit<Result, "notes"> {
    const { last, energy, runningEnergy } = this;
    if (!last || !energy || !runningEnergy) throw new Error("a run ended before its first epoch");
    const seconds = tidy(this.seconds);
    const longestMeasurement = tidy(this.seconds - Math.min(...this.unmeasuredSeconds));
    const mean = (integral: number): number => tidy(integral / this.seconds);
    const { parts, ...figures } = energy;
    const unrealised = this.realisation.result();
    const balance = this.barriers.result();
    const running = {
      watts: runningEnergy.watts,
      cacheWatts: runningEnergy.cacheJoules / this.seconds,
    };
    return {
      format: "waykeeper-result",
      version: 1,
      policy,
      epochs: this.epochs,
      seconds,
      cores: this.counts.map((counts, i) => ({
        ...coreResult(
          names[i].name,
          counts,
          tidy(this.coreSeconds[i]),
          last.cores[i],
          this.restarts[i],
        ),
        ...this.programsOf(i, names[i]),
      })),
      memory: memoryOf(this.counts),
      energy: { ...figures, edp: figures.joules * longestMeasurement, running, parts },
      mhz: mean(this.megacycles),
      activeBytes: Object.fromEntries([...this.byteSeconds].map(([key, all]) => [key, mean(all)])),
      ...(last.temperature && { peakCelsius: this.peakCelsius }),
      ...(last.awake !== undefined && { awake: mean(this.awakeSeconds) }),
      control: {
        reconfigurations: this.reconfigurations,
        waysMoved: this.waysMoved,
        ...(last.cores[0].lines !== undefined && { linesMoved: this.linesMoved }),
        ...(last.cores[0].sets !== undefined && { setsMoved: this.setsMoved }),
        ...(unrealised.length > 0 && { unrealised }),
      },
      ...(balance && { balance }),
    };
  }

  private addPrograms(core: number, programs: readonly ProgramCounts[], mhz: number): void {
    const totals = this.programs.get(core) ?? new Map<number, ProgramTotals>();
    this.programs.set(core, totals);
    for (const { program, ...more } of programs) {
      const { counts, seconds = 0 } = totals.get(program) ?? {};
      totals.set(program, {
        counts: counts ? addCounts(counts, more) : more,
        seconds: seconds + secondsOf(more, mhz),
      });
    }
  }

  private programsOf(core: number, names: Names): Pick<CoreResult, "programs"> {
    const totals = this.programs.get(core);
    if (!totals) return {};
    const programs = [...totals].map(([program, { counts, seconds }]) => {
      const { instructions, cycles, ...rest } = counts;
      const speed = { instructions, cycles, seconds: tidy(seconds), ipc: ipcOf(counts) };
      return { name: names.programs?.[program] ?? `program ${program}`, ...speed, ...rest };
    });
    // A run that epochs end may stop just as a program has arrived.
    return { programs: programs.filter(({ instructions }) => instructions > 0) };
  }

  private get nominal(): number {
    return this.machine.core.mhz;
  }
}

/** Rounded past the noise of adding decimal fractions. */
function tidy(value: number): number {
  return toDigits(value, 12);
}
