import { defer, finalize, map, type Observable, tap } from "rxjs";
import type { Observation } from "../../hw/contract/observation.js";
import type { Controller, Decision } from "./controller.js";
import type { Plant } from "./plant.js";

/** One turn of the loop: what the plant saw, and what the controller made of it. */
export interface Epoch extends Observation, Decision {}

export function closeLoop(plant: Plant, controller: Controller): Observable<Epoch> {
  const actuate = ({ commands }: Decision): void => {
    for (const command of commands) plant.apply(command);
  };
  return defer(() => {
    actuate(controller.initial);
    return plant.observations$;
  }).pipe(
    map((observation) => ({
      ...observation,
      ...controller.decide(observation.seen ?? observation.sample),
    })),
    tap<Epoch>(actuate),
    finalize(() => controller.stop()),
  );
}
