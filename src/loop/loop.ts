import { Observable, type Subscriber } from "rxjs";
import type { Observation } from "../../hw/contract/observation.js";
import type { Sample } from "../../hw/contract/sample.js";
import type { Outline } from "./accounts/data.js";
import type { Decision } from "./controller.js";
import type { Plant, Sensed } from "./plant.js";

/** One turn of the loop: what the plant saw, and what the controller made of it. */
export interface Epoch extends Observation, Decision {}

/** What the loop needs of a controller, be it a statechart or another program. */
export interface LoopController<Report = unknown> {
  /** What it does before the first epoch. */
  readonly initial: Decision;
  /** Its statechart, if it gives accounts of its steps. */
  readonly outline?: Outline;
  /** What is odd about its commands, and does not end the run. */
  readonly warnings: ReadonlySet<string>;
  /** What it made of the last sample. */
  readonly signals: readonly unknown[];
  /** Without a sample, it stays where it is. */
  decide(sample: Sample | undefined, report: Report): Decision | Promise<Decision>;
  stop(): void;
}

/** The next epoch starts when the commands are applied and the subscriber has returned. It runs once. */
export function closeLoop<Report extends Sensed>(
  plant: Plant<Report>,
  controller: LoopController<NoInfer<Report>>,
): Observable<Report & Decision> {
  async function actuate({ commands }: Decision): Promise<void> {
    for (const command of commands) {
      const applied = plant.apply(command);
      if (applied) await applied;
    }
  }
  async function turn(subscriber: Subscriber<Report & Decision>): Promise<void> {
    await actuate(controller.initial);
    while (!subscriber.closed) {
      const report = await plant.runEpoch();
      if (!report || subscriber.closed) return;
      const seen = report.isBlind ? undefined : (report.seen ?? report.sample);
      const decision = await controller.decide(seen, report);
      if (subscriber.closed) return;
      await actuate(decision);
      subscriber.next({ ...report, ...decision });
    }
  }
  return new Observable((subscriber) => {
    turn(subscriber).then(
      () => subscriber.complete(),
      (error: unknown) => subscriber.error(error),
    );
    return () => {
      plant.close?.();
      controller.stop();
    };
  });
}
