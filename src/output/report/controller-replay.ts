import { InputError, PolicyError } from "../../base/errors.js";
import type { Log } from "../../inputs/logs/log.js";
import type { StoredHeader } from "../../inputs/logs/parsing/header.js";
import type { Portrait } from "../../loop/accounts/data.js";
import { Controller, type Decision, UNCONTROLLED } from "../../loop/controller.js";
import type { Epoch } from "../../loop/loop.js";
import { builtInPolicy, loadPolicy } from "../../setup/policies/load.js";
import { portraitOf } from "../../setup/policies/portrait.js";
import { isProgramFile } from "../../setup/policies/program.js";
import { isSame, SettingTracker } from "../../studies/replay/differences.js";
import { planReplay } from "../../studies/replay/planning/plan.js";
import type { Control } from "./turn.js";

/**
 * Gives a log's statechart, transitions and signals. The log of a user's policy holds them. Otherwise
 * the policy is replayed beside the log, if it is built in or its file is among those that may run.
 */
export class ControllerReplay {
  portrait: Portrait | undefined;
  /** Why it stopped, or never began. */
  obstacle: string | undefined;
  private controller: Controller | undefined;
  private readonly tracker: SettingTracker;
  private state: string;

  constructor(private readonly header: StoredHeader) {
    this.tracker = new SettingTracker(header.machine, header.initial);
    this.state = header.initial.state;
    this.portrait = header.portrait;
  }

  async start(log: Log, files: readonly string[]): Promise<void> {
    const { header } = this;
    const { policyFile, portrait } = header;
    const isBuiltIn = !policyFile && !portrait && builtInPolicy(header.policy) !== undefined;
    const source = isBuiltIn ? header.policy : await fileWith(header.policy, files);
    if (policyFile !== undefined && isProgramFile(policyFile))
      this.obstacle = "its controller is another program";
    if (portrait || this.obstacle) return;
    if (source === undefined) {
      if (header.initial.state !== UNCONTROLLED)
        this.obstacle = `that needs the policy's own code. To run it, give --policy ${policyFile ?? "FILE"}`;
      return;
    }
    try {
      const request = { policy: source, settings: [], options: [] };
      const { policy, setup, parts } = await planReplay(log, request);
      const controller = new Controller(policy, setup, { parts, givesAccounts: true });
      const isOwn = isAlike(controller.initial, header.initial);
      this.portrait = portraitOf(policy, setup, isOwn ? controller.outline : undefined);
      this.controller = controller;
      if (!isOwn) throw new PolicyError("the policy starts otherwise than in the log");
    } catch (error) {
      this.giveUp(error);
    }
  }

  follow(epoch: Epoch): Control {
    const from = this.state;
    this.state = epoch.state;
    this.tracker.add(epoch);
    return { from, next: this.tracker.setting, account: epoch.account ?? this.replay(epoch) };
  }

  stop(): void {
    this.controller?.stop();
    this.controller = undefined;
  }

  private replay(epoch: Epoch): Control["account"] {
    try {
      // Nothing else changes a sample that was read, so it need not be frozen all the way down.
      const decision = this.controller?.decide(Object.freeze(epoch.seen ?? epoch.sample));
      if (!decision || isAlike(decision, epoch)) return decision?.account;
      throw new PolicyError(
        `the policy decides otherwise than the log in epoch ${epoch.sample.epoch}`,
      );
    } catch (error) {
      this.giveUp(error);
      return undefined;
    }
  }

  private giveUp(error: unknown): void {
    if (!(error instanceof InputError || error instanceof PolicyError)) throw error;
    this.obstacle = error.message;
    this.stop();
  }
}

async function fileWith(id: string, files: readonly string[]): Promise<string | undefined> {
  const loaded = await Promise.all(files.map(loadPolicy));
  return files.find((_, i) => loaded[i].id === id);
}

function isAlike(a: Decision, b: Decision): boolean {
  return a.state === b.state && isSame(a.commands, b.commands);
}
