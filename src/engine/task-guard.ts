import { messageOf, PolicyError } from "../base/errors.js";
import { StepBeacon } from "../loop/step-beacon.js";
import { watchSteps } from "../loop/step-watch.js";
import { warn } from "../output/terminal/output.js";
import type { Tasks } from "./worker.js";

/** A thread that has not stopped so long after being asked to is in a loop. */
const STOP_GRACE_MS = 3000;

/** Ends a task's thread by force where nothing else would, and says why it ended. */
export class TaskGuard {
  readonly beacon = new StepBeacon();
  private readonly killing = new AbortController();
  readonly kill: AbortSignal = this.killing.signal;
  private readonly run: string;
  private readonly stopWatching: () => void;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    input: Tasks[keyof Tasks]["input"],
    private readonly stop: AbortSignal,
    private readonly askToStop: () => void,
  ) {
    const names = "inputs" in input ? input.inputs.map(({ name }) => name) : ["a generated case"];
    this.run = `of the run on ${names.join(", ")}`;
    this.stopWatching = watchSteps(this.beacon, {
      run: this.run,
      onSlow: (warning) => warn([`${warning}.`]),
      onStuck: (reason) => this.killing.abort(new PolicyError(reason)),
    });
    stop.addEventListener("abort", this.onStop);
  }

  /** For an error with which the pool says that the thread is gone. */
  causeOf(error: unknown): unknown {
    if (this.kill.aborted) return this.kill.reason;
    if (!/^worker exited/.test(messageOf(error))) return error;
    const culprit = this.beacon.step?.label ?? "the policy";
    return new PolicyError(`${culprit} ${this.run} called process.exit`);
  }

  close(): void {
    this.stopWatching();
    clearTimeout(this.timer);
    this.stop.removeEventListener("abort", this.onStop);
  }

  private readonly onStop = (): void => {
    this.askToStop();
    this.timer = setTimeout(() => this.killing.abort(this.stop.reason), STOP_GRACE_MS);
  };
}
