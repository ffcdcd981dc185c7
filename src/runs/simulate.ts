import { fromEvent, lastValueFrom, NEVER, takeUntil, takeWhile, tap } from "rxjs";
import type { Policy } from "../../controllers/definition/policy.js";
import { coreOf } from "../../hw/contract/description.js";
import type { Observation } from "../../hw/contract/observation.js";
import { nameOfPart } from "../../hw/contract/parts.js";
import { PartError } from "../../hw/parts/part-error.js";
import { InputError, messageOf, PolicyError } from "../base/errors.js";
import { placeOf } from "../base/source-location.js";
import type { Outline } from "../loop/accounts/data.js";
import type { Decision, Inspect } from "../loop/controller.js";
import type { LoopController } from "../loop/loop.js";
import { closeLoop, type Epoch } from "../loop/loop.js";
import type { Progress } from "../loop/progress.js";
import type { Steer } from "../loop/steering.js";
import { steered } from "../loop/steering.js";
import { setupOf } from "../setup/control.js";
import { type Input, programsAmong } from "../setup/inputs.js";
import type { Job } from "../setup/job.js";
import { refuseIfTooLarge } from "../setup/memory-need.js";
import { type Opener, type OpenInput, withOpenInputs } from "../setup/open-inputs.js";
import { needsOf, promisesOf } from "../setup/policies/check.js";
import { builtInPolicy, loadPolicy } from "../setup/policies/load.js";
import { portraitOf } from "../setup/policies/portrait.js";
import { startController } from "../setup/policies/start.js";
import { logHeader } from "./log-lines.js";
import { LogWriter } from "./log-writer.js";
import { notesOn, warningsOn } from "./notes.js";
import { plantOf } from "./plants.js";
import type { Result } from "./result.js";
import { threadsWorthStarting, withFirstStagesAhead } from "./segments/ahead.js";
import { ServiceTally } from "./service.js";
import { type Names, Totals } from "./totals.js";

export interface Hooks {
  /** Where to write the interval log. */
  readonly log?: string;
  /** Stops the run, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly open?: Opener;
  readonly onEpoch?: (epoch: Epoch) => void;
  readonly onProgress?: (progress: Progress) => void;
  /** XState's own option, through which its inspection tools watch the controller. */
  readonly inspect?: Inspect;
  readonly steer?: Steer;
}

/** Runs one job, adds its epochs up, and writes its log. */
export async function simulate(job: Job, hooks: Hooks = {}): Promise<Result> {
  const policy = await loadPolicy(job.policy);
  const totals = new Totals(job.machine);
  const { service = [] } = promisesOf(policy, setupOf(job, policy));
  const promised = service.map((each) => new ServiceTally(each, coreOf(job.machine, each.core)));
  // A report replays a built-in policy, but runs no user's code unasked.
  const givesAccounts = hooks.log !== undefined && builtInPolicy(policy.id) !== policy;
  let log: LogWriter | undefined;
  try {
    const { inputs, warnings } = await runLoop(job, policy, {
      ...hooks,
      givesAccounts,
      // Only now, so that a fault found so far leaves an earlier log as it was.
      onStart(opened, initial, outline) {
        if (hooks.log === undefined) return;
        const header = logHeader(job, policy, opened, initial);
        const portrait = givesAccounts ? portraitOf(policy, header, outline) : undefined;
        log = new LogWriter(hooks.log, { ...header, portrait });
      },
      onEpoch(epoch) {
        totals.add(epoch);
        for (const tally of promised) tally.add(epoch);
        log?.addEpoch(epoch);
        hooks.onEpoch?.(epoch);
      },
    });
    const figures = totals.result(policy.id, namesOf(job.inputs));
    const unstarted = figures.cores.find(
      ({ instructions, programs }) => !instructions && !programs,
    );
    if (unstarted && job.epochs) {
      throw new InputError(
        `${unstarted.name} ran no instruction in ${job.epochs} epochs. Raise --epochs or --epoch`,
      );
    }
    const verdicts = promised.length > 0 && { service: promised.map((tally) => tally.result()) };
    const notes = [...notesOn(figures, job, policy, inputs), ...warnings];
    const result = { ...figures, ...verdicts, notes, ...warningsOn(inputs, warnings) };
    log?.addResult(result);
    return result;
  } finally {
    log?.close();
  }
}

function namesOf(inputs: readonly Input[]): Names[] {
  return inputs.map((input) => ({
    name: input.name,
    programs: programsAmong([input]).map(({ name }) => name),
  }));
}

export interface LoopHooks extends Omit<Hooks, "log"> {
  /** The inputs are open, and the controller has started. */
  readonly onStart?: (inputs: readonly OpenInput[], initial: Decision, outline?: Outline) => void;
  readonly givesAccounts?: boolean;
  readonly isQuiet?: boolean;
}

interface EndedLoop {
  /** The inputs, which are closed by now. */
  readonly inputs: readonly OpenInput[];
  /** About the policy's commands. */
  readonly warnings: readonly string[];
}

/** Runs one job in closed loop. */
export async function runLoop(job: Job, policy: Policy, hooks: LoopHooks): Promise<EndedLoop> {
  const { signal, open, onStart, onEpoch, onProgress, inspect, steer, isQuiet } = hooks;
  refuseIfTooLarge(job);
  const setup = setupOf(job, policy);
  const { parts } = needsOf(policy, setup.parameters);
  /** The epoch that is under way, for the message if a part fails. */
  let epoch: number | undefined;
  const work = async (inputs: OpenInput[]): Promise<EndedLoop> => {
    const plant = plantOf(job, parts, inputs, onProgress);
    const { refusesNaN } = job;
    const own = await startController(policy, setup, {
      parts,
      refusesNaN,
      givesAccounts: hooks.givesAccounts,
      inspect,
      signal,
      isQuiet,
    });
    let controller: LoopController<Observation> = own;
    epoch = 0;
    try {
      if (steer) controller = await steered(own, steer);
      signal?.throwIfAborted();
      onStart?.(inputs, controller.initial, own.outline);
    } catch (error) {
      own.stop();
      throw error;
    }
    let measured = 0;
    await lastValueFrom(
      closeLoop(plant, controller).pipe(
        tap((ended) => {
          epoch = ended.sample.epoch + 1;
          onEpoch?.(ended);
        }),
        takeWhile(({ warmup }) => warmup || ++measured !== job.epochs, true),
        takeUntil(signal ? fromEvent(signal, "abort") : NEVER),
      ),
      { defaultValue: undefined },
    );
    signal?.throwIfAborted();
    return { inputs, warnings: [...controller.warnings] };
  };
  const withOpener = (opener = open): Promise<EndedLoop> =>
    withOpenInputs(job, signal, work, opener);
  return withFirstStagesAhead(job, open ? 0 : threadsWorthStarting(job), withOpener).catch(
    (error: unknown) => {
      throw error instanceof PartError ? blamePart(policy, error, epoch) : error;
    },
  );
}

function blamePart({ id }: Policy, error: PartError, epoch: number | undefined): PolicyError {
  const { part, deed, cause, code } = error;
  const when = epoch === undefined ? "before the first epoch" : `in epoch ${epoch}`;
  const fault = `${nameOfPart(part)} ${deed} ${when}: ${messageOf(error)}${placeOf(cause, code)}`;
  return new PolicyError(`policy ${id}: ${fault}`, { cause });
}
