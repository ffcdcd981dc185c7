import { setTimeout } from "node:timers/promises";
import { InputError, messageOf } from "../../../base/errors.js";
import { counted } from "../../../base/settings/quantities.js";
import { costOf, type Run } from "../run.js";
import type { Store } from "../store.js";
import { Batches, packed } from "./batches.js";
import {
  arrayLimit,
  cancel,
  isLive,
  isOverSubmitLimit,
  submit,
  type Task,
  tasksNamed,
} from "./commands.js";

export interface ClusterOptions {
  /** For sbatch. */
  readonly options: readonly string[];
  readonly pack?: number;
  /** Whether to leave once all is submitted. */
  readonly detach?: boolean;
  /** Starts waykeeper on a node. */
  readonly command: readonly string[];
  readonly signal: AbortSignal;
  say(line: string): void;
  onProgress(doneCost: number, doneRuns: number, tasks: string): void;
}

/** The controller is asked a tenth of the time so far apart, within these bounds. */
const [SHORTEST_POLL_MS, LONGEST_POLL_MS] = [500, 30_000];

/** A busy controller often fails to answer for a while. */
const MOST_SILENCES = 10;

/** NFS remembers for up to a minute that a file was not there. */
const LONGEST_HIDDEN_MS = 90_000;

/** Arrays in a row that may end no run: one as it was packed, and one with each run by itself. */
const MOST_BARREN_ARRAYS = 2;

/** Has Slurm make a sweep's missing runs. It keeps no state but the folder and Slurm's own queue. */
export class Cluster {
  private readonly batches: Batches;
  private readonly startedAt = performance.now();
  /** The cost of each run that has not ended, by its key. */
  private readonly waiting = new Map<string, number>();
  private readonly followed = new Set<string>();
  private mostTasks: number | undefined;

  constructor(
    private readonly store: Store,
    private readonly missing: () => AsyncIterable<Run>,
    private readonly how: ClusterOptions,
  ) {
    this.batches = new Batches(store.folder);
  }

  /** Says false if it left with runs still to come. */
  async run(): Promise<boolean> {
    const { store, waiting, how } = this;
    // The queue is asked first, so that a run which ends meanwhile is seen in the one or the other.
    const live = (await tasksNamed(this.batches.prefix, how.signal)).filter(
      (task) => isLive(task) && !this.batches.isCancelled(task.name),
    );
    const queued = new Set<string>();
    for (const task of live) for (const key of await this.batches.keysOf(task)) queued.add(key);
    for await (const run of this.missing()) {
      waiting.set(run.key, costOf(run));
      if (!queued.has(run.key)) store.forgetFailure(run.key);
    }
    for (const { name } of live) this.followed.add(name);
    if (live.length > 0) how.say(`Slurm still has ${counted(live.length, "task")} of this sweep.`);
    await this.submit((key) => !queued.has(key), how.pack);
    if (how.detach) return waiting.size === 0;
    await this.follow();
    return true;
  }

  private async follow(): Promise<void> {
    const { waiting, how } = this;
    let [doneCost, doneRuns, doneBefore, barren] = [0, 0, 0, 0];
    let hiddenSince: number | undefined;
    while (waiting.size > 0) {
      const tasks = (await this.poll()).filter(({ name }) => this.followed.has(name));
      for (const [key, cost] of waiting) {
        if (!this.store.endingOf(key)) continue;
        waiting.delete(key);
        [doneCost, doneRuns] = [doneCost + cost, doneRuns + 1];
      }
      how.onProgress(doneCost, doneRuns, statesOf(tasks.filter(isLive)));
      if (tasks.some(isLive) || waiting.size === 0) continue;
      if ([...this.followed].some((name) => this.batches.isCancelled(name))) {
        throw new InputError(
          `the sweep was cancelled with ${counted(waiting.size, "run")} to go. The same command takes it up again`,
        );
      }
      // Slurm forgets a task some minutes after its end, which is longer than a file stays hidden.
      if (await this.hasHiddenResults(tasks)) {
        if (hiddenSince === undefined)
          how.say("The tasks have completed. Waiting for their results to show in the folder.");
        hiddenSince ??= performance.now();
        if (performance.now() - hiddenSince < LONGEST_HIDDEN_MS) continue;
      }
      hiddenSince = undefined;
      barren = doneRuns > doneBefore ? 0 : barren + 1;
      doneBefore = doneRuns;
      if (barren === MOST_BARREN_ARRAYS) return this.giveUp(tasks);
      how.say(`The tasks ended (${statesOf(tasks)}) with ${counted(waiting.size, "run")} to go.`);
      this.followed.clear();
      await this.submit(() => true, barren > 0 ? 1 : how.pack);
    }
  }

  private async submit(
    isWanted: (key: string) => boolean,
    pack: number | undefined,
  ): Promise<void> {
    const { waiting, batches, how, missing } = this;
    const costs = [...waiting].flatMap(([key, cost]) => (isWanted(key) ? cost : []));
    if (costs.length === 0) return;
    async function* runs(): AsyncIterable<Run> {
      for await (const run of missing()) if (waiting.has(run.key) && isWanted(run.key)) yield run;
    }
    const cost = costs.reduce((a, b) => a + b);
    this.mostTasks ??= await arrayLimit(how.signal);
    for (;;) {
      const packing = { runs: costs.length, cost, limit: this.mostTasks, pack };
      const batch = await batches.write(packed(runs(), packing), how.command);
      if (batch.tasks === 0) return;
      try {
        const id = await submit({ ...batch, options: how.options });
        this.followed.add(batch.name);
        how.say(
          `Submitted ${counted(costs.length, "run")} as job ${id}, an array of ${counted(batch.tasks, "task")}.`,
        );
        return;
      } catch (error) {
        if (batch.tasks === 1 || !isOverSubmitLimit(error)) throw error;
        // The limit itself can be read only from the accounting, and the user's other jobs count too.
        batches.discard(batch.name);
        this.mostTasks = Math.floor(batch.tasks / 2);
        how.say(
          `Slurm does not let you submit ${counted(batch.tasks, "task")}. Trying fewer and longer ones.`,
        );
      }
    }
  }

  /** Whether a task that ended well has results that do not show here yet. */
  private async hasHiddenResults(tasks: readonly Task[]): Promise<boolean> {
    for (const task of tasks.filter(({ state }) => state === "COMPLETED")) {
      if ((await this.batches.keysOf(task)).some((key) => this.waiting.has(key))) return true;
    }
    return false;
  }

  /** What Slurm will not finish has failed, for the reason that its task gives. */
  private async giveUp(tasks: readonly Task[]): Promise<void> {
    const reasons = new Map<string, string>();
    for (const task of tasks) {
      const reason = `its Slurm task ended as ${task.state}. ${this.batches.outputOf(task)}`;
      for (const key of await this.batches.keysOf(task)) reasons.set(key, reason);
    }
    for (const key of this.waiting.keys()) {
      await this.store.put(key, {
        reason: reasons.get(key) ?? "its Slurm task ended before it did",
      });
    }
  }

  private async poll(): Promise<Task[]> {
    const { signal } = this.how;
    for (let silences = 0; ; silences++) {
      const pause = Math.max(
        SHORTEST_POLL_MS * 2 ** silences,
        (performance.now() - this.startedAt) / 10,
      );
      await setTimeout(Math.min(LONGEST_POLL_MS, pause), undefined, { signal });
      try {
        return await tasksNamed(this.batches.prefix, signal);
      } catch (error) {
        if (silences === MOST_SILENCES) throw error;
      }
    }
  }

  /** Takes the scripts and output away, unless tasks stay that still need them. */
  async tidy(): Promise<void> {
    try {
      await this.removeIfEnded();
    } catch (error) {
      // The results are all there, and must not be lost over this.
      this.how.signal.throwIfAborted();
      this.how.say(`The scripts under slurm/ were left in the folder: ${messageOf(error)}`);
    }
  }

  private async removeIfEnded(): Promise<void> {
    let tasks = await tasksNamed(this.batches.prefix, this.how.signal);
    // The task that stored the last result takes a moment to end.
    for (let polls = 0; polls < 3 && tasks.some(isLive); polls++) {
      await setTimeout(SHORTEST_POLL_MS * 2 ** polls);
      tasks = await tasksNamed(this.batches.prefix, this.how.signal);
    }
    if (!tasks.some(isLive)) this.batches.remove();
  }
}

/** Gives how many tasks it cancelled. */
export async function cancelSweep(folder: string, signal: AbortSignal): Promise<number> {
  const batches = new Batches(folder);
  const live = (await tasksNamed(batches.prefix, signal)).filter(isLive);
  for (const name of new Set(live.map((task) => task.name))) batches.markCancelled(name);
  await cancel([...new Set(live.map(({ array }) => array))]);
  return live.length;
}

/** Such as `2 running, 7 pending for Resources`. */
function statesOf(tasks: readonly Task[]): string {
  const counts = new Map<string, number>();
  for (const { state, reason } of tasks) {
    const text =
      state.toLowerCase() + (state === "PENDING" && reason !== "None" ? ` for ${reason}` : "");
    counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  return [...counts].map(([text, count]) => `${count} ${text}`).join(", ") || "none in the queue";
}
