import type { Result } from "../../runs/result.js";
import type { Replay } from "./replay.js";
import type { LoggedFigures } from "./what-if/estimate.js";

/** A replay as `--json` and the library give it, less its decisions. */
export interface ReplayReport extends Omit<Replay, "estimate"> {
  readonly estimate?: Result & { readonly logged: LoggedFigures };
}

export function publicReplay({ estimate, ...replay }: Replay): ReplayReport {
  return estimate
    ? { ...replay, estimate: { ...estimate.result, logged: estimate.logged } }
    : replay;
}
