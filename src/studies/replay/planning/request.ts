import type { PolicySource } from "../../../setup/policies/load.js";
import type { Request } from "../../../setup/request.js";

/** What a user asked of a replay. Its cores, if any, are workloads that name programs of `curves`. */
export interface ReplayRequest
  extends Pick<Request, "cores" | "curves" | "log" | "machine" | "settings" | "options"> {
  /** By default the log's own. */
  readonly policy?: PolicySource;
  /** A resctrl mount, for the machine of a real machine's log. */
  readonly resctrl?: string;
  readonly whatIf?: boolean;
  /** Hears of a user's file that the log names, before it runs. */
  readonly onOwnFile?: (path: string) => void;
}
