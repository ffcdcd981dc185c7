import { Machine } from "../../hw/machine/machine.js";
import type { AnyPart } from "../../hw/parts/installed.js";
import { InputError } from "../base/errors.js";
import { disturbed } from "../loop/disturbed-plant.js";
import type { EventLoopYielder } from "../loop/event-loop-yielder.js";
import type { Plant } from "../loop/plant.js";
import { UNDISTURBED } from "../loop/plant-settings.js";
import type { Progress } from "../loop/progress.js";
import { SteppedPlant, type Stepper } from "../loop/stepped-plant.js";
import { CurvesMachine } from "../plants/curves/curves-machine.js";
import type { OpenInput } from "../setup/inputs.js";
import type { Job } from "../setup/job.js";

export function plantOf(
  job: Job,
  parts: readonly AnyPart[],
  inputs: readonly OpenInput[],
  onProgress?: (progress: Progress) => void,
): Plant {
  const instructions = job.inputs.map((input) => input.instructions);
  const options = { ...job, description: job.machine, parts, instructions };
  const programs = inputs.flatMap(({ program }) => program ?? []);
  const segments = inputs.flatMap((input) => input.segments ?? []);
  const curves = job.inputs.flatMap((input) => (input.curves ? [input.curves] : []));

  const onMachine = (yielder: EventLoopYielder): Stepper => {
    try {
      return new Machine({
        ...options,
        programs: yielder.wrap(programs),
        segments: segments.length > 0 ? yielder.wrap(segments) : undefined,
      });
    } catch (cause) {
      if (!(cause instanceof RangeError)) throw cause;
      throw new InputError("this computer has too little memory for caches that large", { cause });
    }
  };
  const onCurves = (): Stepper =>
    new CurvesMachine({ ...options, ...(job.plant ?? UNDISTURBED), programs: curves });

  const pacing = {
    warmup: job.warmup,
    instructions,
    programs: [...programs, ...segments],
    onProgress,
  };
  const plant = new SteppedPlant(pacing, job.on === "curves" ? onCurves : onMachine);
  return job.plant ? disturbed(plant, job.plant, job) : plant;
}
