import type { InForce } from "../../../hw/contract/knobs.js";
import type { Interval, Place } from "../../inputs/logs/parsing/interval.js";
import type { Account } from "../../loop/accounts/data.js";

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
  /** From the log, or from a replay for as long as that agrees with the log. */
  readonly account?: Account;
}
