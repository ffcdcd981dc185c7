import type { EnforcementId } from "../enforcement/catalogue.js";
import type { MonitorId } from "../monitors/catalogue.js";
import type { ReplacementId } from "../replacement/catalogue.js";

/** What a policy needs of the machine. A user's `--set` overrides the last two. */
export interface Hardware {
  readonly monitors?: readonly MonitorId[];
  /** Without one, the LLC cannot be partitioned. */
  readonly enforcement?: EnforcementId;
  /** The LLC's replacement rule. */
  readonly replacement?: ReplacementId;
}
