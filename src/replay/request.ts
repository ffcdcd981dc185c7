import type { Request } from "../experiments/request.js";
import type { PolicySource } from "../policies/load.js";

/** What a user asked of a replay. Its cores, if any, are workloads that name programs of `curves`. */
export interface ReplayRequest
  extends Pick<Request, "cores" | "curves" | "machine" | "settings" | "options"> {
  /** By default the log's own. */
  readonly policy?: PolicySource;
  readonly whatIf?: boolean;
}
