import type { Observable } from "rxjs";
import type { Command } from "../../hw/contract/command.js";
import type { Observation } from "../../hw/contract/observation.js";
import type { Sample } from "../../hw/contract/sample.js";

/** The least that a plant reports of an epoch. */
export interface Sensed extends Pick<Observation, "seen"> {
  readonly sample: Sample;
  /** Counters that the controller relies on are unknown, so it takes no step. */
  readonly isBlind?: boolean;
}

/** What a controller controls. */
export interface Plant<Report extends Sensed = Observation> {
  /**
   * One value for each epoch. The next epoch starts only when the subscriber has returned, which
   * keeps the loop in lock step. Unsubscribing stops the plant and closes its files.
   */
  readonly observations$: Observable<Report>;
  /** Takes a legal command, for the epochs to come. */
  apply(command: Command): void;
}

/** The plants that run programs. */
export const PLANTS = ["curves", "machine"] as const;
export type PlantName = (typeof PLANTS)[number];
