import type { Setup } from "../../../controllers/policy.js";
import { sum } from "../../../hw/contract/counts.js";
import { LEVELS, type MachineDescription } from "../../../hw/contract/description.js";
import type { MeasuredCurves } from "../../curves/measured.js";
import { whyNotOnCurves } from "../../curves/monitors.js";
import type { CurvePhase } from "../../curves/phase.js";
import { InputError } from "../../errors.js";
import { type Job, setupOf } from "../../experiments/job.js";
import { fittedMachine, programNamed } from "../../experiments/measured-mix.js";
import { MOST_INSTRUCTIONS } from "../../experiments/options.js";
import { plan } from "../../experiments/plan.js";
import type { CoreInput, Request } from "../../experiments/request.js";
import { formatFault } from "../../loop/faults.js";
import { needsOf } from "../../policies/check.js";
import { machineSettings } from "../../settings/machine-file.js";
import { PLANT_PREFIX, under } from "../../settings/prefixes.js";
import type { Setting } from "../../settings/settings.js";
import { type Bench, own } from "../bench.js";
import type { Staging } from "../property.js";
import { MOST_CORES, type Program, type Scenario } from "./scenario.js";
import { curvesOf, type Shaped, withTiesResolved, workloadOf } from "./shapes.js";

export const PLANTS = ["curves", "machine"] as const;
export type PlantName = (typeof PLANTS)[number];

export interface RigOptions {
  /** By default curves, unless the policy needs what they cannot tell. */
  readonly plant?: PlantName;
  readonly measured?: MeasuredCurves;
}

/** The machine for one core count, and a job that the policy has agreed to on it. */
interface Mount {
  readonly request: Request;
  readonly job: Job;
}

/** The sets of each cache of the tiny machine, and what its cores run in an epoch. */
const TINY_SETS = { l1i: 4, l1d: 4, l2: 4, llc: 32 };
const TINY_EPOCH = 2000;

/** Turns scenarios into experiments that `run` could take. */
export class Rig {
  private constructor(
    private readonly bench: Bench,
    private readonly mounts: ReadonlyMap<number, Mount>,
    private readonly measured: MeasuredCurves | undefined,
    readonly plant: PlantName,
  ) {}

  /** `request` has the user's machine and settings. A core count that is refused is left out. */
  static async build(bench: Bench, request: Request, options: RigOptions): Promise<Rig> {
    const { measured } = options;
    const asIs = await mountAll((cores) => mount(bench, request, cores, measured));
    const [{ job }] = asIs.values();
    const { hardware } = needsOf(bench.policy, setupOf(job, bench.policy).parameters);
    const obstacle = whyNotOnCurves(job, hardware);
    const plant = options.plant ?? (obstacle && !measured ? "machine" : "curves");
    if (plant === "curves") {
      if (!obstacle) return new Rig(bench, asIs, measured, plant);
      throw new InputError(`policy ${bench.policy.id} cannot be checked on curves: ${obstacle}`);
    }
    if (measured) throw new InputError("measured curves need the curves plant, not the machine");
    const tiny = await mountAll(async (cores) => {
      const large = asIs.get(cores) ?? (await mount(bench, request, cores));
      const machine = [
        ...(await machineSettings(large.request, cores)),
        ...shrunk(large.job.machine),
      ];
      return mount(bench, { ...request, machine }, cores);
    });
    return new Rig(bench, tiny, undefined, plant);
  }

  /** Rising. */
  get coreCounts(): number[] {
    return [...this.mounts.keys()];
  }

  setupOn(cores: number): Setup {
    return setupOf(this.mountOn(cores).job, this.bench.policy);
  }

  async stage(scenario: Scenario, staging: Staging): Promise<Request> {
    const { request, job } = this.mountOn(scenario.cores.length);
    const onCurves = this.plant === "curves";
    const faults = scenario.faults.map(({ core, ...fault }) =>
      formatFault({ ...fault, core: (core ?? 0) < scenario.cores.length ? core : undefined }),
    );
    const disturbances = Object.entries({
      noise: staging.noise,
      delay: staging.delay,
      faults: staging.faults && faults.length > 0 && faults,
      refill: onCurves && scenario.refill,
      gap: onCurves && staging.gap && scenario.gap,
    }).flatMap(([name, value]) => (value ? own(PLANT_PREFIX + name, value) : []));
    const staged = (cores: readonly CoreInput[], epochs: number): Request => ({
      ...request,
      cores,
      settings: [...disturbances, ...request.settings],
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
    const changes = (core: number): boolean => !!changeAt && !!scenario.cores[core].earlier;
    if (onCurves) {
      const cores = scenario.cores.map(({ program, earlier = program }, i) => {
        const last = this.phaseOf(now[i], program, job.machine);
        if (!changes(i)) return { name: nameOf(program), curves: last };
        const first = { epochs: changeAt, ...this.phaseOf(before[i], earlier, job.machine) };
        return { name: `${nameOf(earlier)}+${nameOf(program)}`, curves: [first, last] };
      });
      return staged(cores, epochs);
    }

    const text = (program: Shaped): string => workloadOf(program, job.machine);
    // A workload's phases count instructions, so a first run finds how many those epochs hold.
    const lead =
      changeAt &&
      staged(
        before.map((program) => ({ workload: text(program) })),
        changeAt,
      );
    const { steps = [] } = lead ? await this.bench.record(lead) : {};
    const cores = now.map((program, i) => {
      const length = Math.max(1, sum(steps.map(({ sample }) => sample.cores[i].instructions)));
      const chain = `${text(before[i])},instructions=${length}+${text(program)},instructions=${MOST_INSTRUCTIONS}`;
      return { workload: changes(i) ? chain : text(program) };
    });
    return staged(cores, epochs);
  }

  private phaseOf(shaped: Shaped, { measured }: Program, machine: MachineDescription): CurvePhase {
    if (measured === undefined) return curvesOf(shaped, machine);
    if (this.measured) return programNamed(measured, this.measured);
    throw new InputError(`the scenario runs ${measured}, but no file of curves was given`);
  }

  private mountOn(cores: number): Mount {
    const found = this.mounts.get(cores);
    if (found) return found;
    throw new InputError(
      `policy ${this.bench.policy.id} runs on ${this.coreCounts.join(", ")} cores, not on ${cores}`,
    );
  }
}

function nameOf({ measured, shape }: Program): string {
  return measured ?? shape;
}

async function mountAll(on: (cores: number) => Promise<Mount>): Promise<Map<number, Mount>> {
  const mounts = new Map<number, Mount>();
  const refusals: InputError[] = [];
  for (let cores = 1; cores <= MOST_CORES; cores++) {
    try {
      mounts.set(cores, await on(cores));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error);
    }
  }
  if (mounts.size === 0) throw refusals[0];
  return mounts;
}

async function mount(
  bench: Bench,
  given: Request,
  cores: number,
  measured?: MeasuredCurves,
): Promise<Mount> {
  const isUsual =
    given.machine === undefined &&
    !given.settings.some(({ path }) => /^llc\.(ways|size)$/.test(path));
  // With two ways or fewer for each core, there would be little to decide.
  const roomy = isUsual && cores > 5 ? [own("llc.ways", cores > 10 ? 64 : 32)] : [];
  const machine = measured
    ? await fittedMachine(given, cores, measured)
    : [...(await machineSettings(given, cores)), ...roomy];
  const request = { ...given, machine };
  const idle = Array.from({ length: cores }, () => ({ workload: "loop" }));
  const settings = request.settings.filter(
    (setting) => under(PLANT_PREFIX, [setting]).length === 0,
  );
  const [job] = await plan({ ...request, settings, cores: idle }, [bench.policy]);
  return { request, job };
}

/** A machine of the same shape with few sets, on which a change takes a small part of an epoch. */
function shrunk(machine: MachineDescription): Setting[] {
  const caches = LEVELS.flatMap((level) => {
    const cache = machine[level];
    if (!cache) return [];
    const size = TINY_SETS[level] * cache.ways * machine.line;
    return [own(`${level}.size`, size), own(`${level}.wakeCycles`, Math.min(10, cache.wakeCycles))];
  });
  return [...caches, own("dvfs.transitionNs", 10)];
}
