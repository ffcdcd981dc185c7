import { setImmediate } from "node:timers/promises";
import type { Policy } from "../../../controllers/definition/policy.js";
import { isControlled } from "../../../controllers/definition/policy.js";
import { InputError, PolicyError } from "../../base/errors.js";
import { readSettings } from "../../base/settings/settings.js";
import { parameterPaths } from "../../setup/control.js";
import { describeInput, threadsOf } from "../../setup/inputs.js";
import type { Job } from "../../setup/job.js";
import { lackOfPcs } from "../../setup/open-inputs.js";
import { optionsSchema } from "../../setup/options.js";
import { plan } from "../../setup/plan.js";
import { isPolicyFile, loadPolicy, type PolicySource } from "../../setup/policies/load.js";
import { parseName } from "../../setup/policies/names.js";
import { programsIn, type Request } from "../../setup/request.js";
import { BASELINE, jobsAlone } from "../metrics/alone.js";
import type { CaseName } from "../page-data/study-data.js";
import { withRegret } from "../regret/entrants.js";
import type { Choice, Sweep, SweptPolicy } from "./definition.js";
import { type Content, type KnownTrace, surveyPolicy, surveyTrace } from "./inputs.js";
import type { Mix } from "./mixes.js";
import { type Pairing, pairingsOf } from "./pairing.js";
import type { Program } from "./pool.js";
import { requestOf } from "./request.js";
import { type Run, runOf } from "./run.js";

/** A mix with one value of each setting, and one seed. */
export interface Case {
  readonly mix: Mix;
  readonly choices: readonly Choice[];
  readonly seed: number;
  /** Each core's program. One with threads has several cores. */
  readonly cores: readonly Program[];
  /** For each pairing of the programs' regions: its weight, and each program's run alone. */
  readonly parts: readonly { readonly weight: number; readonly alone: readonly Run[] }[];
  /** In the order of the policies. */
  readonly cells: readonly Cell[];
}

export function nameOfCase({ mix, choices, seed }: Case): CaseName {
  return { mix: mix.name, settings: choices.map(({ path, label }) => `${path}=${label}`), seed };
}

/** Whose run alone has this place in a part. The programs of a sequence go by its name. */
export function nameAlone({ cores }: Case, place: number): string {
  return cores.flatMap(({ name, regions }) => programsIn(regions[0].input).map(() => name))[place];
}

/** A policy on a case. */
export interface Cell {
  readonly policy: SweptPolicy;
  /** One for each of the case's parts, or none if it is refused. */
  readonly runs: readonly Run[];
  readonly refusal?: string;
  /** Whether the policy decides anything by epoch. */
  readonly isControlled?: boolean;
}

/** Plans a sweep a case at a time, as often as asked, so that no grid is ever in memory. */
export class Grid {
  /** By policy: the first reason for which it was refused, in the cases planned so far. */
  readonly refusals = new Map<string, string>();
  private readonly policies = new Map<PolicySource, Policy>();
  private readonly traces = new Map<string, KnownTrace>();
  private readonly contents = new Map<string, Content>();

  private constructor(
    readonly sweep: Sweep,
    private readonly signal: AbortSignal,
  ) {}

  /** Reads each input once. */
  static async of(sweep: Sweep, signal: AbortSignal): Promise<Grid> {
    const grid = new Grid(sweep, signal);
    for (const { name } of sweep.policies) {
      const { source } = parseName(name);
      await grid.load(source);
      if (isPolicyFile(source)) grid.contents.set(source, await surveyPolicy(source, signal));
    }
    const common = readSettings(optionsSchema, sweep.request.options);
    for (const { regions } of new Set(sweep.mixes.flatMap(({ programs }) => programs))) {
      for (const input of regions.flatMap((region) => programsIn(region.input))) {
        if (!("trace" in input) || grid.traces.has(input.trace)) continue;
        const known = await surveyTrace(input.trace, input.format ?? common.format, signal);
        grid.traces.set(input.trace, known);
        grid.contents.set(known.location.path, known);
      }
    }
    return grid;
  }

  /** Per policy: the varied settings that are its own parameters, and that its name leaves open. */
  get tunedPaths(): string[][] {
    const varied = this.sweep.axes.map(([first]) => first);
    return this.sweep.policies.map(({ name }) => {
      const { source, parameters } = parseName(name);
      const policy = this.policies.get(source);
      const own = policy ? parameterPaths(policy, varied) : [];
      const isOpen = (path: string): boolean =>
        !parameters.some((given) => given.path.toLowerCase() === path.toLowerCase());
      return varied.map(({ path }) => path).filter((path) => own.includes(path) && isOpen(path));
    });
  }

  /** Every file that it has read. */
  get files(): string[] {
    return [...this.contents.values()].flatMap(({ stamps }) => stamps.map(({ path }) => path));
  }

  async *cases(): AsyncIterable<Case> {
    const { mixes, axes, seeds, pairing } = this.sweep;
    const located = new Map([...this.traces].map(([trace, { location }]) => [trace, location]));
    for (const mix of mixes) {
      const pairings = pairingsOf(mix, pairing);
      for (const choices of combinations(axes)) {
        for (const seed of seeds) {
          // Planning never waits, so signals would otherwise go unheard.
          await setImmediate();
          this.signal.throwIfAborted();
          yield await this.caseOf({ mix, choices, seed }, pairings, located);
        }
      }
    }
  }

  private readonly load = async (source: PolicySource): Promise<Policy> => {
    const policy = this.policies.get(source) ?? (await loadPolicy(source));
    this.policies.set(source, policy);
    return policy;
  };

  private async caseOf(
    { mix, choices, seed }: Pick<Case, "mix" | "choices" | "seed">,
    pairings: readonly Pairing[],
    located: Request["located"],
  ): Promise<Case> {
    const requests = pairings.map((each) => ({
      ...requestOf(this.sweep, mix, each, choices, seed),
      located,
    }));
    const planned = [];
    for (const policy of this.sweep.policies)
      planned.push(await this.planFor(policy, mix, requests));
    const accepted = planned.filter(({ refusal }) => refusal === undefined);
    const byPart = requests.map((_, part) =>
      withRegret(
        accepted.map(({ jobs }) => jobs[part]),
        (job) => this.decides(job),
      ),
    );
    const cells = await Promise.all(
      planned.map(async (own, i): Promise<Cell> => {
        const policy = this.sweep.policies[i];
        if (own.refusal !== undefined) return { policy, runs: [], refusal: own.refusal };
        const runs = await Promise.all(byPart.map((all) => this.runOf(all[accepted.indexOf(own)])));
        return { policy, runs, isControlled: this.decides(runs[0].job) };
      }),
    );
    const parts = await Promise.all(
      planned[0].jobs.map(async (job, i) => ({
        weight: pairings[i].weight,
        alone: await Promise.all(jobsAlone(job).map((each) => this.runOf(withoutIdling(each)))),
      })),
    );
    const cores = mix.programs.flatMap((program) =>
      threadsOf(program.regions[0].input).map(() => program),
    );
    if (cores.some(({ regions }) => programsIn(regions[0].input).length === 0))
      throw new InputError(`in the mix ${mix.name}: a sequence of a sweep needs a program`);
    if (cells[0].runs.some(({ job }) => job.inputs.length !== cores.length)) {
      throw new InputError(
        `in the mix ${mix.name}: the regions of a program differ in their threads`,
      );
    }
    return { mix, choices, seed, cores, parts, cells };
  }

  private async planFor(
    { name }: SweptPolicy,
    mix: Mix,
    requests: readonly Request[],
  ): Promise<{ jobs: Job[]; refusal?: string }> {
    try {
      return { jobs: await Promise.all(requests.map((request) => this.jobOf(request, name))) };
    } catch (error) {
      if (!(error instanceof InputError || error instanceof PolicyError)) throw error;
      // What the baseline cannot run is a fault of the file.
      const { policies, baseline } = this.sweep;
      if (name === BASELINE || name === policies[baseline].name)
        throw new InputError(`in the mix ${mix.name}: ${error.message}`);
      if (!this.refusals.has(name)) this.refusals.set(name, error.message);
      return { jobs: [], refusal: error.message };
    }
  }

  private decides({ policy }: Job): boolean {
    const loaded = this.policies.get(policy);
    return loaded !== undefined && isControlled(loaded);
  }

  private async jobOf(request: Request, name: string): Promise<Job> {
    const [job] = await plan(request, [name], this.load);
    for (const [i, core] of (request.cores ?? []).flatMap(programsIn).entries()) {
      const format = "trace" in core && this.traces.get(core.trace)?.format;
      const lack =
        format &&
        !format.hasPcs &&
        lackOfPcs(job.machine, describeInput(core, i, {}).name, format.id);
      if (lack) throw lack;
    }
    return job;
  }

  private async runOf(job: Job): Promise<Run> {
    return runOf(job, await this.load(job.policy), (path) => {
      const content = this.contents.get(path);
      if (!content) throw new Error(`the sweep has not read ${path}`);
      return content;
    });
  }
}

/** Alone, a region waits for nobody's warm-up. */
function withoutIdling(job: Job): Job {
  const [input] = job.inputs;
  return {
    ...job,
    warmup: job.warmup - (input.idle ?? 0),
    inputs: [{ ...input, idle: undefined }],
  };
}

function* combinations<Item>([first, ...rest]: readonly (readonly Item[])[]): Generator<Item[]> {
  if (!first) yield [];
  for (const item of first ?? []) for (const others of combinations(rest)) yield [item, ...others];
}
