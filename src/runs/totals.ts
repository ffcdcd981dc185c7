import { addCounts, sum } from "../../hw/contract/counts.js";
import { LEVELS, type Level, type MachineDescription } from "../../hw/contract/description.js";
import { addEnergy } from "../../hw/contract/energy.js";
import { linesOf } from "../../hw/contract/geometry.js";
import type { CoreCounts, Energy, Sample } from "../../hw/contract/sample.js";
import { toDigits } from "../base/settings/quantities.js";
import { changeBetween } from "../loop/change.js";
import type { Epoch } from "../loop/loop.js";
import { BalanceTally } from "./balance.js";
import { coreResult, memoryOf, type Result, secondsOf } from "./result.js";

/** Per level: the bytes that were powered in an epoch, in all cores' caches together. */
export function activeBytes(
  { active, cores }: Sample,
  machine: MachineDescription,
): Partial<Record<Level, number>> {
  const bytes: Partial<Record<Level, number>> = {};
  for (const level of LEVELS) {
    const cache = machine[level];
    if (!cache) continue;
    const sizes = level === "llc" ? [active?.llc] : cores.map((core) => core.active?.[level]);
    bytes[level] = sum(sizes.map((size) => (size ? linesOf(size) * machine.line : cache.size)));
  }
  return bytes;
}

/** Adds epochs up as they come, so that they sum to the result by construction. */
export class Totals {
  private epochs = 0;
  private seconds = 0;
  private counts: readonly CoreCounts[] = [];
  private coreSeconds: readonly number[] = [];
  /** Per core: the time since the warm-up epochs in which it was still warming, or done. */
  private unmeasuredSeconds: readonly number[] = [];
  private restarts: readonly number[] = [];
  private energy: Energy | undefined;
  private runningEnergy: Energy | undefined;
  /** Integrals over time. */
  private megacycles = 0;
  private awakeSeconds = 0;
  private readonly byteSeconds = new Map<string, number>();
  private last: Sample | undefined;
  private reconfigurations = 0;
  private waysMoved = 0;
  private linesMoved = 0;
  private setsMoved = 0;
  private readonly barriers = new BalanceTally();

  constructor(private readonly machine: MachineDescription) {}

  add({ sample, warmup, measured, energy, restarts }: Epoch): void {
    const change = changeBetween(this.last ?? sample, sample);
    this.last = sample;
    this.restarts = restarts.map((count, core) => count + (this.restarts[core] ?? 0));
    if (warmup) return;
    this.counts =
      this.epochs++ === 0 ? measured : measured.map((more, i) => addCounts(this.counts[i], more));
    this.coreSeconds = measured.map(
      (counts, i) => (this.coreSeconds[i] ?? 0) + secondsOf(counts, sample.mhz ?? this.nominal),
    );
    this.unmeasuredSeconds = measured.map(
      ({ cycles }, i) =>
        (this.unmeasuredSeconds[i] ?? 0) +
        secondsOf({ cycles: sample.cores[i].cycles - cycles }, sample.mhz ?? this.nominal),
    );
    this.seconds += sample.seconds;
    this.megacycles += (sample.mhz ?? this.nominal) * sample.seconds;
    for (const [level, bytes] of Object.entries(activeBytes(sample, this.machine))) {
      this.byteSeconds.set(level, (this.byteSeconds.get(level) ?? 0) + bytes * sample.seconds);
    }
    this.energy = addEnergy(this.energy, energy, this.seconds);
    this.runningEnergy = addEnergy(this.runningEnergy, sample.energy, this.seconds);
    this.barriers.add(sample, sample.mhz ?? this.nominal);
    this.awakeSeconds += (sample.awake ?? 1) * sample.seconds;
    this.waysMoved += change.waysMoved;
    this.linesMoved += change.linesMoved;
    this.setsMoved += change.setsMoved;
    if (change.isAny) this.reconfigurations++;
  }

  result(policy: string, names: readonly string[]): Omit<Result, "notes"> {
    const { last, energy, runningEnergy } = this;
    if (!last || !energy || !runningEnergy) throw new Error("a run ended before its first epoch");
    const seconds = tidy(this.seconds);
    const longestMeasurement = tidy(this.seconds - Math.min(...this.unmeasuredSeconds));
    const mean = (integral: number): number => tidy(integral / this.seconds);
    const { parts, ...figures } = energy;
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
      cores: this.counts.map((counts, i) =>
        coreResult(names[i], counts, tidy(this.coreSeconds[i]), last.cores[i], this.restarts[i]),
      ),
      memory: memoryOf(this.counts),
      energy: { ...figures, edp: figures.joules * longestMeasurement, running, parts },
      mhz: mean(this.megacycles),
      activeBytes: Object.fromEntries([...this.byteSeconds].map(([key, all]) => [key, mean(all)])),
      ...(last.awake !== undefined && { awake: mean(this.awakeSeconds) }),
      control: {
        reconfigurations: this.reconfigurations,
        waysMoved: this.waysMoved,
        ...(last.cores[0].lines !== undefined && { linesMoved: this.linesMoved }),
        ...(last.cores[0].sets !== undefined && { setsMoved: this.setsMoved }),
      },
      ...(balance && { balance }),
    };
  }

  private get nominal(): number {
    return this.machine.core.mhz;
  }
}

/** Rounded past the noise of adding decimal fractions. */
function tidy(value: number): number {
  return toDigits(value, 12);
}
