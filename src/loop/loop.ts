import { defer, finalize, map, type Observable } from "rxjs";
import type { Observation } from "../../hw/contract/observation.js";
import type { Controller, Decision } from "./controller.js";
import type { Plant, Sensed } from "./plant.js";

/** One turn of the loop: what the plant saw, and what the controller made of it. */
export interface Epoch extends Observation, Decision {}

export function closeLoop<Report extends Sensed>(
  plant: Plant<Report>,
  controller: Controller,
): Observable<Report & Decision> {
  const actuate = ({ commands }: Decision): void => {
    for (const command of commands) plant.apply(command);
  };
  return defer(() => {
    actuate(controller.initial);
    return plant.observations$;
  }).pipe(
    map((report) => {
      const decision = controller.decide(
        report.isBlind ? undefined : (report.seen ?? report.sample),
      );
      actuate(decision);
      return { ...report, ...decision };
    }),
    finalize(() => controller.stop()),
  );
}
