import { Machine, type MachineOptions } from "../../hw/machine/machine.js";
import type { AnyPart } from "../../hw/parts/installed.js";
import { InputError } from "../base/errors.js";
import { disturbed } from "../loop/disturbed-plant.js";
import type { EventLoopYielder } from "../loop/event-loop-yielder.js";
import type { Plant } from "../loop/plant.js";
import { UNDISTURBED } from "../loop/plant-settings.js";
import type { OpenProgram, Progress } from "../loop/progress.js";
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
  const programs = inputs.flatMap<OpenProgram<unknown>>(
    ({ program, segments }) => program ?? segments ?? [],
  );
  const curves = job.inputs.flatMap((input) => (input.curves ? [input.curves] : []));

  const onMachine = (yielder: EventLoopYielder): Stepper => {
    try {
      return new Machine({
        ...options,
        programs: inputs.flatMap<MachineOptions["programs"][number]>(({ program, segments }) =>
          segments
            ? { segments: yielder.wrap([segments])[0] }
            : yielder.wrap(program ? [program] : []),
        ),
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
    programs,
    onProgress,
  };
  const plant = new SteppedPlant(pacing, job.on === "curves" ? onCurves : onMachine);
  return job.plant ? disturbed(plant, job.plant, job) : plant;
}
