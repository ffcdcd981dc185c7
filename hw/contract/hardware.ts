import type { Partition } from "./command.js";
import type { GatingDescription, Level } from "./description.js";
import type { EnforcementId, LlcRuleId, MonitorId } from "./ids.js";

/** What a policy needs of the machine. A user's `--set` overrides its enforcement, pick and settings. */
export interface Hardware {
  readonly monitors?: readonly MonitorId[];
  /** The levels that it gates or resizes. */
  readonly resizable?: readonly Level[];
  /** How it partitions the LLC. By default, by the first command that its enforcement takes. */
  readonly command?: Partition["type"];
  /** Without one, the LLC cannot be partitioned. */
  readonly enforcement?: EnforcementId;
  /** The LLC's replacement rule, whatever the machine's is. */
  readonly replacement?: LlcRuleId;
  /** Which ways go when a cache shrinks. */
  readonly pick?: GatingDescription["pick"];
  /** Any other settings of the machine that it brings, by their paths. */
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
}
