import type { SharedCache } from "../cache/shared-cache.js";
import type { Command, Resize } from "../contract/command.js";
import type { MachineDescription } from "../contract/description.js";
import { setCount } from "../contract/geometry.js";
import { toTicks } from "../contract/ticks.js";
import type { Core } from "../core/core.js";

/**
 * Carries out commands between epochs, and charges their time. The LLC keeps its accesses waiting,
 * a private cache stalls its core, and a change of frequency stalls them all.
 */
export class Actuator {
  mhz: number;
  /** Per core: when its last reconfiguration is over, in ticks. */
  private readonly stalledUntil: number[];

  constructor(
    private readonly machine: MachineDescription,
    private readonly cores: readonly Core[],
    private readonly llc: SharedCache,
  ) {
    this.mhz = machine.core.mhz;
    this.stalledUntil = cores.map(() => 0);
  }

  /** When all that it has started is over, in ticks. */
  get doneAt(): number {
    return Math.max(this.llc.busyUntil, ...this.stalledUntil);
  }

  apply(command: Command, now: number): void {
    if (command.type === "frequency") this.changeFrequency(command.mhz, now);
    else if (command.type === "replacement") this.llc.useRule(command.rule);
    else if (command.type === "resize") this.resize(command, now);
    else this.occupyLlc(this.llc.partition(command, now), now);
  }

  private resize({ level, core, ways, sets }: Resize, now: number): void {
    const description = this.machine[level];
    if (!description) return;
    const size = { sets: sets ?? setCount(description, this.machine.line), ways };
    if (level === "llc") {
      this.occupyLlc(this.llc.gates.resize(size, now), now);
      return;
    }
    for (const index of core === undefined ? this.cores.keys() : [core]) {
      this.stall(index, this.cores[index].resize(level, size, now), now);
    }
  }

  private changeFrequency(mhz: number, now: number): void {
    if (mhz === this.mhz) return;
    const { dvfs, core } = this.machine;
    this.mhz = mhz;
    this.llc.memory.timing.retime(mhz, now);
    const ticks = toTicks(Math.ceil((dvfs.transitionNs * mhz) / 1000), core);
    for (const index of this.cores.keys()) this.stall(index, ticks, now);
  }

  private occupyLlc(ticks: number, now: number): void {
    this.llc.busyUntil = after(this.llc.busyUntil, ticks, now);
  }

  private stall(core: number, ticks: number, now: number): void {
    this.stalledUntil[core] = after(this.stalledUntil[core], ticks, now);
    this.cores[core].stallUntil(this.stalledUntil[core]);
  }
}

/** Changes queue up. Those before the run starts are free: the machine is built that way. */
function after(busyUntil: number, ticks: number, now: number): number {
  return ticks === 0 || now === 0 ? busyUntil : Math.max(busyUntil, now) + ticks;
}
