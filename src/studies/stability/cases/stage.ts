import { sum } from "../../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../../hw/contract/description.js";
import { InputError } from "../../../base/errors.js";
import { PLANT_PREFIX } from "../../../base/settings/prefixes.js";
import type { Setting } from "../../../base/settings/settings.js";
import type { MeasuredCurves } from "../../../inputs/curves/measured.js";
import type { CurvePhase } from "../../../inputs/curves/phase.js";
import { formatFault } from "../../../loop/faults.js";
import { programNamed } from "../../../setup/measured-mix.js";
import { MOST_INSTRUCTIONS } from "../../../setup/options.js";
import type { CoreInput, Request } from "../../../setup/request.js";
import { own } from "../observation/bench.js";
import type { Staging } from "../observation/property.js";
import type { Prepared } from "./prepare.js";
import type { Program, Scenario } from "./scenario.js";
import { curvesOf, type Shaped, withTiesResolved, workloadOf } from "./shapes.js";

/** What each core of the tiny machine runs in an epoch, on average. */
const TINY_EPOCH = 2000;

/** A scenario as one property wants it, in the form of an experiment that `run` could take. */
export async function stage(
  { bench, machines }: Pick<Prepared, "bench" | "machines">,
  scenario: Scenario,
  staging: Staging,
): Promise<Request> {
  const { request, control } = await machines.machineFor(scenario.cores.length, scenario.ways);
  const onCurves = machines.plant === "curves";
  const staged = (cores: readonly CoreInput[], epochs: number): Request => ({
    ...request,
    cores,
    settings: [...disturbances(scenario, staging, onCurves), ...request.settings],
    options: [
      ...(onCurves ? [] : [own("epoch", `${TINY_EPOCH * cores.length} instructions`)]),
      ...request.options,
      own("epochs", epochs),
      own("seed", scenario.seed),
    ],
  });

  const { changeAt, epochs } = staging;
  const now = withTiesResolved(scenario.cores.map(({ program }) => program));
  const before = withTiesResolved(scenario.cores.map((core) => core.earlier ?? core.program));
  if (onCurves) {
    const phase = (program: Shaped): CurvePhase =>
      phaseOf(program, control.machine, machines.measured);
    const cores = scenario.cores.map(({ program, earlier }, i) =>
      changeAt && earlier
        ? {
            name: `${nameOf(earlier)}+${nameOf(program)}`,
            curves: [{ epochs: changeAt, ...phase(before[i]) }, phase(now[i])],
          }
        : { name: nameOf(program), curves: phase(now[i]) },
    );
    return staged(cores, epochs);
  }

  const [first, last] = [before, now].map((programs) =>
    programs.map((program) => ({ workload: workloadOf(program, control.machine) })),
  );
  if (!changeAt) return staged(last, epochs);
  // A workload's phases count instructions, so a first run finds how many those epochs hold.
  const { steps } = await bench.record(staged(first, changeAt));
  const chains = scenario.cores.map(({ earlier }, i) => {
    const length = Math.max(1, sum(steps.map(({ sample }) => sample.cores[i].instructions)));
    const chain = `${first[i].workload},instructions=${length}+${last[i].workload},instructions=${MOST_INSTRUCTIONS}`;
    return earlier ? { workload: chain } : last[i];
  });
  return staged(chains, epochs);
}

function disturbances(scenario: Scenario, staging: Staging, onCurves: boolean): Setting[] {
  const faults = scenario.faults.map(({ core, ...fault }) =>
    formatFault({ ...fault, core: (core ?? 0) < scenario.cores.length ? core : undefined }),
  );
  return Object.entries({
    noise: (scenario.noisy || !staging.faults) && staging.noise,
    delay: staging.delay,
    faults: staging.faults && faults.length > 0 && faults,
    refill: onCurves && scenario.refill,
    gap: onCurves && staging.gap && scenario.gap,
  }).flatMap(([name, value]) => (value ? own(PLANT_PREFIX + name, value) : []));
}

function phaseOf(program: Shaped, machine: MachineDescription, file?: MeasuredCurves): CurvePhase {
  if (program.measured === undefined) return curvesOf(program, machine);
  if (file) return programNamed(program.measured, file);
  throw new InputError(`the scenario runs ${program.measured}, but no file of curves was given`);
}

function nameOf({ measured, shape }: Program): string {
  return measured ?? shape;
}
