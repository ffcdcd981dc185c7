import { lastValueFrom, type Observable, tap } from "rxjs";
import { isControlled } from "../../../controllers/definition/policy.js";
import { InputError, PolicyError } from "../../base/errors.js";
import { counted, formatClock, grouped } from "../../base/settings/quantities.js";
import type { MeasuredCurves } from "../../inputs/curves/measured.js";
import type { Log } from "../../inputs/logs/log.js";
import type { Decision } from "../../loop/controller.js";
import { closeLoop } from "../../loop/loop.js";
import { whyNotOnCurves } from "../../plants/curves/monitors.js";
import { CurveReadings } from "../../plants/log/curve-readings.js";
import { ImportedSamples } from "../../plants/log/imported-samples.js";
import { type Logged, LogPlant } from "../../plants/log/log-plant.js";
import {
  describeCounters,
  describeLack,
  isCounted,
  lackingMonitors,
  unwatchedLevel,
} from "../../plants/log/needs.js";
import { refuseOverwriting, refuseWithin } from "../../setup/overwriting.js";
import { needsOf } from "../../setup/policies/check.js";
import { loggedName, nameOf } from "../../setup/policies/names.js";
import { startController } from "../../setup/policies/start.js";
import { DecisionsLog } from "./decisions-log.js";
import {
  Comparison,
  type Differences,
  type Divergence,
  type Means,
  SettingTracker,
} from "./differences.js";
import { planReplay, type ReplayPlan } from "./planning/plan.js";
import { programsFor } from "./planning/programs.js";
import type { ReplayRequest } from "./planning/request.js";
import { type Estimate, WhatIf } from "./what-if/estimate.js";

export interface EpochDecision extends Decision {
  readonly epoch: number;
}

/** What a replay found. Its decisions are given as they come, and are not kept. */
export interface Replay {
  readonly format: "waykeeper-replay";
  readonly version: 1;
  /** With its parameters, as `--policy` takes it. */
  readonly policy: string;
  readonly log: {
    readonly format: string;
    readonly policy?: string;
    readonly cores: readonly string[];
  };
  readonly epochs: number;
  /** The policy and its settings are the log's own, so a divergence is a finding. */
  readonly own: boolean;
  /** The first epoch whose commands differ from the log's. Those before the first count as epoch 0's. */
  readonly diverged: number | null;
  readonly divergence?: Divergence;
  readonly differences?: Differences;
  readonly initial?: Decision;
  readonly replayed?: Means;
  readonly logged?: Means;
  readonly estimate?: Estimate;
  /** The wording of these may change. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

export interface ReplayHooks {
  readonly signal?: AbortSignal;
  readonly onDecision?: (decision: EpochDecision) => void;
}

type Findings = Pick<Replay, "divergence" | "differences" | "initial" | "replayed" | "logged">;

export async function replayLog(
  log: Log,
  request: ReplayRequest,
  hooks: ReplayHooks,
): Promise<Replay> {
  if (request.cores && !request.curves) {
    throw new InputError("replay takes --workload only with --curves, to name each core's program");
  }
  const { log: output, curves, machine, resctrl } = request;
  if (output !== undefined) {
    const read = [log.path, curves, machine, request.policy].filter(
      (path) => typeof path === "string",
    );
    refuseOverwriting("log", output, read);
    if (resctrl !== undefined) refuseWithin(resctrl, output, "replay");
  }
  const file = request.curves === undefined ? undefined : await curvesIn(request.curves, request);
  return new Replayer(log, request, await planReplay(log, request, file), file).run(hooks);
}

async function curvesIn(path: string, request: ReplayRequest): Promise<MeasuredCurves> {
  const { readCurves } = await import("../../setup/curves-file.js");
  return readCurves(path, request);
}

class Replayer {
  private readonly imported: ImportedSamples;
  private readonly curves: CurveReadings | undefined;
  private readonly plant: LogPlant;
  private readonly notes: string[] = [];
  /** Why the controller cannot take the log's samples as they are. */
  private readonly obstacle: string | undefined;
  private ofCommands: Iterable<string> = [];
  private readonly lacking = new Set<string>();
  private counts = { epochs: 0, blind: 0, lacking: 0, signals: 0 };

  constructor(
    private readonly log: Log,
    private readonly request: ReplayRequest,
    private readonly plan: ReplayPlan,
    file: MeasuredCurves | undefined,
  ) {
    const { control, names, hardware } = plan;
    const { monitors = [] } = hardware;
    const lacking = lackingMonitors(log, [
      ...monitors,
      ...(request.whatIf && file ? ["umon" as const] : []),
    ]);
    const derivable = lacking.filter(
      (id) => file && !isCounted(id) && !whyNotOnCurves({ ...control, monitors: [id] }, {}),
    );
    if (file && derivable.length > 0) {
      const programs = programsFor(names, request.cores, file);
      this.curves = new CurveReadings(
        control.machine,
        programs.map(({ phase }) => phase),
        derivable,
      );
      const pairs = programs.map(({ name }, core) => `${name} for ${names[core]}`).join(", ");
      this.notes.push(
        `The readings of ${[...new Set(derivable)].join(" and ")} come from the curves of ${pairs}, scaled by each interval's instructions. So do any LLC counts that the log lacks.`,
      );
    } else if (file)
      this.notes.push(`The curves of ${file.path} are not needed, and are not used.`);
    this.imported = new ImportedSamples(control.machine, names);
    this.plant = new LogPlant(log, { imported: this.imported, curves: this.curves, monitors });
    const left = lacking.filter((id) => !derivable.includes(id));
    const [first] = log.preview;
    this.obstacle =
      left.length > 0
        ? describeLack(log, left)
        : first &&
          unwatchedLevel(
            this.plant.observe(first, 0).sample,
            monitors,
            control.machine.resizable ?? [],
          );
  }

  async run(hooks: ReplayHooks): Promise<Replay> {
    const { log, request, plan, obstacle, notes } = this;
    const { policy, control, names, isOwn } = plan;
    if (obstacle && !request.whatIf) throw new InputError(`policy ${policy.id} needs ${obstacle}`);
    const whatIf = request.whatIf ? new WhatIf(log, request, plan, this.curves) : undefined;
    const onLogged = (logged: Logged): void => {
      this.counts.epochs++;
      whatIf?.add(logged);
    };
    let findings: Findings = {};
    if (obstacle) {
      notes.push(
        `There are no decisions on the log's own samples, since ${policy.id} needs ${obstacle}.`,
      );
      for (let next = await this.plant.runEpoch(); next; next = await this.plant.runEpoch())
        onLogged(next);
    } else findings = await this.decide(onLogged, hooks);
    const { header } = log.reading;
    const { divergence, differences } = findings;
    return {
      format: "waykeeper-replay",
      version: 1,
      policy: nameOf(policy.id, control.parameters),
      log: { format: log.format.id, policy: header && loggedName(header), cores: names },
      epochs: this.counts.epochs,
      own: isOwn,
      diverged: differences?.initial ? 0 : (divergence?.epoch ?? null),
      ...findings,
      estimate: await whatIf?.estimate(hooks.signal),
      notes: [...log.reading.notes, ...notes, ...this.closingNotes()],
      warnings: [...log.reading.warnings, ...this.warnings(), ...this.ofCommands],
    };
  }

  private async decide(
    onLogged: (logged: Logged) => void,
    { onDecision, signal }: ReplayHooks,
  ): Promise<Findings> {
    const { header } = this.log.reading;
    const { policy, setup, parts } = this.plan;
    const { lacking } = this.imported;
    // A counter that is not there soon becomes a NaN.
    const controller = await startController(policy, setup, { parts, refusesNaN: !header, signal });
    const { initial } = controller;
    this.ofCommands = controller.warnings;
    const tracker = new SettingTracker(setup.machine, initial);
    const comparison =
      header &&
      new Comparison(header.machine, tracker, { logged: header.initial, replayed: initial });
    const { log: path, whatIf } = this.request;
    const about = {
      policy: nameOf(policy.id, this.plan.control.parameters),
      source: this.log.format.id,
    };
    const written =
      path === undefined || whatIf ? undefined : new DecisionsLog(path, this.plan, about);
    const onTurn = (turn: Logged & Decision): void => {
      const { sample, seen, recorded, state, commands } = turn;
      const { epoch } = sample;
      this.counts.signals += controller.signals.length;
      if (turn.isBlind) this.counts.blind++;
      if (lacking.size > 0) this.counts.lacking++;
      for (const counter of lacking) this.lacking.add(describeCounters(this.log, [counter]));
      if (recorded) {
        const { signals } = controller;
        comparison?.add({
          epoch,
          logged: recorded,
          replayed: { state, commands },
          sample: seen ?? sample,
          signals,
        });
      } else tracker.add(turn);
      written?.add(turn, tracker.setting);
      if (this.log.isLive) written?.flush();
      onLogged(turn);
      onDecision?.({ epoch, state, commands });
      lacking.clear();
    };
    lacking.clear();
    await toEnd(closeLoop(this.plant, controller).pipe(tap(onTurn)))
      .finally(() => written?.close())
      .catch((cause: unknown) => {
        if (!(cause instanceof PolicyError) || lacking.size === 0) throw cause;
        const counters = describeCounters(this.log, [...lacking]);
        throw new InputError(
          `policy ${policy.id} reads ${counters}, which ${this.log.reading.label} lacks in interval ${this.counts.epochs}, and fails without: ${cause.message}`,
          { cause },
        );
      });
    const { first: divergence, differences, logged } = comparison ?? {};
    return { divergence, differences, initial, replayed: tracker.means, logged: logged?.means };
  }

  private closingNotes(): string[] {
    const { log, plan, request, counts } = this;
    const { policy, setup, isOwn } = plan;
    const { clock } = needsOf(policy, setup.parameters);
    const hasOtherClock = formatClock(clock) !== formatClock(setup.clock);
    return [
      !isOwn &&
        isControlled(policy) &&
        hasOtherClock &&
        !this.obstacle &&
        `On the log's samples, ${policy.id} decides once in each of its epochs. Its own epoch is ${formatClock(clock)}.`,
      !log.reading.header &&
        request.policy === undefined &&
        "The log names no policy, so this is lru, which decides nothing. inspect lists those that --policy can give.",
      !log.reading.header &&
        !request.machine &&
        !request.resctrl &&
        (policy.statechart ?? policy.program) &&
        `The log does not describe its machine. The controller is told of ${setup.machine.llc.ways} LLC ways and ${setup.machine.core.mhz} MHz; change that with --resctrl, --machine or --set.`,
      this.curves?.hasEstimated &&
        "The log has no instruction counts, so they are taken as IPC times cycles: if need be, those of each CPU of a group at core.mhz.",
      counts.blind > 0 &&
        `In ${counted(counts.blind, "interval")} a counter that the policy asks for is unknown, and it took no step.`,
    ].filter((note) => typeof note === "string");
  }

  private warnings(): string[] {
    const { counts, lacking, plan, imported } = this;
    return [
      counts.lacking > 0 &&
        `policy ${plan.policy.id} read ${[...lacking].join(" and ")} where the log has none, in ${grouped(counts.lacking)} of ${grouped(counts.epochs)} intervals, and got undefined`,
      counts.signals === 0 &&
        counts.epochs > 0 &&
        plan.policy.statechart !== undefined &&
        !this.obstacle &&
        `policy ${plan.policy.id} took no step: its pipeline gave no signal. It may wait for a counter that the log lacks, such as energy`,
      imported.latecomers.size > 0 &&
        `the controller does not see cores that the log's first intervals lack, such as ${[...imported.latecomers].join(", ")}`,
    ].filter((warning) => warning !== false);
  }
}

function toEnd(stream: Observable<unknown>): Promise<unknown> {
  return lastValueFrom(stream, { defaultValue: undefined });
}
