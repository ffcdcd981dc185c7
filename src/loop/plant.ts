import type { Observable } from "rxjs";
import type { Command } from "../../hw/contract/command.js";
import type { Observation } from "../../hw/contract/observation.js";

/** What a controller controls. */
export interface Plant {
  /**
   * One value for each epoch. The next epoch starts only when the subscriber has returned, which
   * keeps the loop in lock step. Unsubscribing stops the plant and closes its files.
   */
  readonly observations$: Observable<Observation>;
  /** Takes a legal command, for the epochs to come. */
  apply(command: Command): void;
}
