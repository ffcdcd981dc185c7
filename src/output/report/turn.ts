import type { AnyTransitionDefinition } from "xstate";
import type { InForce } from "../../../hw/contract/knobs.js";
import type { Interval, Place } from "../../inputs/logs/parsing/interval.js";

/** One epoch of a log, with all that a report knows of it. */
export interface Turn {
  readonly number: number;
  readonly start: number;
  readonly interval: Interval;
  /** In the order of the cores. In a log of ours, with what a core did after its measurement. */
  readonly places: readonly Place[];
  /** Only a log of ours has these. */
  readonly control?: Control;
}

export interface Control {
  /** The state in which the epoch ran. */
  readonly from: string;
  /** What its commands led to. */
  readonly next: InForce;
  /** From a replay, for as long as that agrees with the log. */
  readonly transitions?: readonly AnyTransitionDefinition[];
  readonly signals?: readonly unknown[];
}
