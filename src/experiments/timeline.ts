import { type MachineDescription, setCount } from "../../hw/contract/description.js";
import type { Epoch } from "../loop/loop.js";

/** Per core: its ways at evenly spaced epochs. */
export type WaysOverTime = readonly (readonly number[])[];

const MOST_POINTS = 256;

/** Keeps each core's ways over a run of any length, by dropping every other point when full. */
export class Timeline {
  private points: number[][] = [];
  private step = 1;
  private epochs = 0;

  constructor(private readonly machine: MachineDescription) {}

  /** An unpartitioned core shows the lines that it holds, in ways. */
  add({ sample, warmup }: Epoch): void {
    if (warmup || this.epochs++ % this.step !== 0) return;
    const sets = setCount(this.machine.llc, this.machine.line);
    this.points.push(sample.cores.map((core) => core.ways ?? (core.occupancy?.lines ?? 0) / sets));
    if (this.points.length < MOST_POINTS) return;
    this.points = this.points.filter((_, i) => i % 2 === 0);
    this.step *= 2;
  }

  get ways(): WaysOverTime {
    return Array.from({ length: this.machine.cores }, (_, core) =>
      this.points.map((point) => point[core]),
    );
  }
}
