import { map, type OperatorFunction, pipe } from "rxjs";
import type { MachineDescription } from "../../../hw/contract/description.js";
import type { CoreSample, Sample } from "../../../hw/contract/sample.js";
import { having } from "../../signals/having.js";
import { required } from "../../signals/reading.js";
import { projectedCycles } from "../ipc/projection.js";

/** Per thread, in cycles and without its wait at the barrier. */
export interface Times {
  /** Of an iteration. Absent unless one ended in this epoch. */
  readonly iteration?: readonly number[];
  /** Until it next arrives, at this epoch's pace. */
  readonly remaining: readonly number[];
}

export interface ProjectedTimes extends Times {
  /** Per thread: the factor on its times with 1, 2, … ways. */
  readonly factors: readonly (readonly number[])[];
}

function busyCycles(core: CoreSample): number {
  return Math.max(1, core.cycles - required(core, "barriers").idleCycles);
}

function timesIn({ cores }: Sample): Times {
  const threads = cores.map((core) => required(core, "barriers"));
  const remaining = cores.map((core, i) =>
    core.instructions > 0
      ? (threads[i].instructionsLeft * busyCycles(core)) / core.instructions
      : 0,
  );
  if (threads.some(({ passed }) => passed === 0)) return { remaining };
  return { iteration: threads.map((own) => own.computeCycles / own.passed), remaining };
}

export function threadTimes(): OperatorFunction<Sample, Times> {
  return pipe(having("barriers"), map(timesIn));
}

export function projectedTimes(
  machine: MachineDescription,
): OperatorFunction<Sample, ProjectedTimes> {
  return pipe(
    having("barriers", "opacu"),
    map((sample) => ({
      ...timesIn(sample),
      factors: sample.cores.map((core) => {
        const cycles = busyCycles(core);
        return projectedCycles({ ...core, cycles }, machine, sample.mhz).map((own) => own / cycles);
      }),
    })),
  );
}
