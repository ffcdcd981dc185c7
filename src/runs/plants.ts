import { sum } from "../../hw/contract/counts.js";
import type { Observation } from "../../hw/contract/observation.js";
import type { Source } from "../../hw/machine/cores.js";
import { Machine } from "../../hw/machine/machine.js";
import type { AnyPart } from "../../hw/parts/installed.js";
import { InputError } from "../base/errors.js";
import { disturbed } from "../loop/disturbed-plant.js";
import type { EventLoopYielder } from "../loop/event-loop-yielder.js";
import { heated } from "../loop/heated-plant.js";
import type { Plant } from "../loop/plant.js";
import { UNDISTURBED } from "../loop/plant-settings.js";
import type { OpenProgram, Pacing, Progress } from "../loop/progress.js";
import { SteppedPlant, type Stepper } from "../loop/stepped-plant.js";
import { CurvesMachine } from "../plants/curves/curves-machine.js";
import { programsOf } from "../setup/inputs.js";
import type { Job } from "../setup/job.js";
import type { OpenInput } from "../setup/open-inputs.js";
import { stoppedClockCheck } from "./stopped-clock.js";

export function plantOf(
  job: Job,
  parts: readonly AnyPart[],
  inputs: readonly OpenInput[],
  onProgress?: (progress: Progress) => void,
): Plant<Observation> {
  const instructions = job.inputs.map((input) => input.instructions);
  const sequences = job.inputs.map((input) => ("sequence" in input ? input.sequence : undefined));
  const options = { ...job, description: job.machine, parts, instructions, sequences };
  const placements = programsOf(job);
  const byCore = job.inputs.map((_, core) => inputs.filter((_, i) => placements[i].core === core));
  const programs = byCore.map(asOne);

  let checkClock: (() => void) | undefined;
  const onMachine = (yielder: EventLoopYielder): Stepper => {
    const sourcesOf = ({ program, segments }: OpenInput): Source[] =>
      segments
        ? [{ segments: yielder.wrap([segments])[0] }]
        : yielder.wrap(program ? [program] : []);
    try {
      const machine = new Machine({
        ...options,
        programs: byCore.map((own) => own.flatMap(sourcesOf)),
      });
      checkClock = stoppedClockCheck(job, machine);
      return machine;
    } catch (cause) {
      if (!(cause instanceof RangeError)) throw cause;
      throw new InputError("this computer has too little memory for caches that large", { cause });
    }
  };
  const onCurves = (): Stepper =>
    new CurvesMachine({
      ...options,
      ...(job.plant ?? UNDISTURBED),
      programs: byCore.map((own) => own.map(({ input }) => input.curves ?? [])),
    });

  const pacing = {
    warmup: job.warmup,
    instructions,
    programs,
    onProgress(progress: Progress): void {
      checkClock?.();
      onProgress?.(progress);
    },
  };
  const stepped = new SteppedPlant(pacing, job.on === "curves" ? onCurves : onMachine);
  const plant = job.monitors.includes("temperature") ? heated(stepped, job.machine) : stepped;
  return job.plant ? disturbed(plant, job.plant, job) : plant;
}

/** The programs of one core, as far as its progress and its end go. */
function asOne(inputs: readonly OpenInput[]): Pacing["programs"][number] {
  const programs = inputs.flatMap<OpenProgram<unknown>>(
    ({ program, segments }) => program ?? segments ?? [],
  );
  const odd = programs.findIndex(({ filtered }) => filtered !== programs[0].filtered);
  if (odd > 0) {
    throw new InputError(
      `${inputs[0].input.name} and ${inputs[odd].input.name} cannot be in one sequence, since only one is cache-filtered and skips the private caches`,
    );
  }
  return {
    get progress(): number {
      return sum(programs.map(({ progress = 0 }) => progress)) / (programs.length || 1);
    },
    close(): void {
      for (const program of programs) program.close?.();
    },
  };
}
