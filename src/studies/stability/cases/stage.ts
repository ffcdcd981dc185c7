import { sum } from "../../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../../hw/contract/description.js";
import { InputError } from "../../../base/errors.js";
import { PLANT_PREFIX } from "../../../base/settings/prefixes.js";
import type { Setting } from "../../../base/settings/settings.js";
import type { MeasuredCurves } from "../../../inputs/curves/measured.js";
import type { CurvePhase } from "../../../inputs/curves/phase.js";
import { machineSchema } from "../../../inputs/machines/machine-schema.js";
import { shippedNamed } from "../../../inputs/suite/shipped.js";
import { formatFault } from "../../../loop/faults.js";
import { programNamed } from "../../../setup/measured-mix.js";
import { MOST_INSTRUCTIONS } from "../../../setup/options.js";
import type { CoreInput, Request } from "../../../setup/request.js";
import { own } from "../observation/bench.js";
import type { Staging } from "../observation/property.js";
import type { Prepared } from "./prepare.js";
import type { Program, Scenario } from "./scenario.js";
import {
  curvesOf,
  curvesOfShipped,
  nearestShape,
  type Shaped,
  withTiesResolved,
  workloadOf,
} from "./shapes.js";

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
  const inputOf = (program: Shaped, name: string): Staged =>
    onCurves
      ? { name, curves: phaseOf(program, control.machine, machines.measured) }
      : {
          workload: workloadOf(
            shapeOf(program, control.machine, machines.measured),
            control.machine,
          ),
        };
  const last = scenario.cores.map((core, i) => inputOf(now[i], nameOf(core.program)));
  const first = scenario.cores.map(({ earlier }, i) =>
    earlier ? inputOf(before[i], nameOf(earlier)) : last[i],
  );
  if (!changeAt) return staged(last, epochs);

  // A thread cannot come or go, so it has a change of phase instead.
  const { barriers, addressSpaces } = control.machine;
  const churns = scenario.cores.map(({ churn }, i) =>
    barriers?.[i] || addressSpaces?.[i] ? undefined : churn,
  );
  // Only phases of curves can count epochs, so a first run finds the instructions and the time that those hold.
  const isTimed = !onCurves || churns.some((churn) => churn);
  // That run must have the case's own first phase, or an epoch that counts events takes another time in it.
  const isAbsent = scenario.cores.map(({ earlier }, i) => earlier && churns[i] === "arrives");
  const opening = isAbsent.every(Boolean)
    ? first
    : first.map((input, i) => (isAbsent[i] ? { sequence: [{ idle: MOST_INSTRUCTIONS }] } : input));
  const samples = isTimed
    ? (await bench.record(staged(opening, changeAt))).steps.map(({ sample }) => sample)
    : [];
  const seconds = sum(samples.map((sample) => sample.seconds));
  const idle = Math.max(1, Math.round(seconds * control.machine.core.mhz * 1e6));
  // An epoch that counts events would never end on a machine that all programs have left.
  const staying = churns.every((churn) => churn === "leaves") ? 0 : undefined;
  const cores = scenario.cores.map(({ earlier }, i): CoreInput => {
    const churn = churns[i];
    const instructions = Math.max(1, sum(samples.map((sample) => sample.cores[i].instructions)));
    if (!earlier) return last[i];
    if (!churn) return inPhases(first[i], last[i], changeAt, instructions);
    const next = churn === "leaves" && i !== staying ? { idle: MOST_INSTRUCTIONS } : last[i];
    return { sequence: [churn === "arrives" ? { idle } : { ...first[i], instructions }, next] };
  });
  return staged(cores, epochs);
}

type Staged =
  { readonly workload: string } | { readonly name: string; readonly curves: CurvePhase };

/** One program with two phases. */
function inPhases(first: Staged, last: Staged, epochs: number, instructions: number): CoreInput {
  if ("curves" in first && "curves" in last)
    return {
      name: `${first.name}+${last.name}`,
      curves: [{ epochs, ...first.curves }, last.curves],
    };
  const [from, to] = [first, last].map((each) => ("workload" in each ? each.workload : ""));
  return {
    workload: `${from},instructions=${instructions}+${to},instructions=${MOST_INSTRUCTIONS}`,
  };
}

function disturbances(scenario: Scenario, staging: Staging, onCurves: boolean): Setting[] {
  const faults = scenario.faults.map(({ core, ...fault }) =>
    formatFault({
      ...fault,
      from: Math.floor(fault.from * Math.min(1, scenario.length ?? 1)),
      core: (core ?? 0) < scenario.cores.length ? core : undefined,
    }),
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
  const real = shippedNamed(program.measured);
  if (real) return curvesOfShipped(real, machine);
  throw new InputError(`the scenario runs ${program.measured}, but no file of curves was given`);
}

/** The tiny machine cannot run a real program, and so runs a workload with nearly its miss curve. */
function shapeOf(program: Shaped, machine: MachineDescription, file?: MeasuredCurves): Shaped {
  if (program.measured === undefined) return program;
  const usual = { ...machine, llc: { ...machine.llc, size: machineSchema.parse({}).llc.size } };
  return nearestShape(phaseOf(program, usual, file));
}

function nameOf({ measured, shape }: Program): string {
  return measured ?? shape;
}
