import type { Partition } from "./command.js";
import type { GatingDescription, Level } from "./description.js";
import type { EnforcementId, LlcRuleId, MonitorId, OrCustom, PrefetcherId } from "./ids.js";
import type { Part } from "./parts.js";

interface Needs<Monitors, Replacement, Prefetcher> {
  readonly monitors?: Monitors;
  /** The levels that it gates or resizes. */
  readonly resizable?: readonly Level[];
  /** How it partitions the LLC. By default, by the first command that its enforcement takes. */
  readonly command?: Partition["type"];
  /** Without one, the LLC cannot be partitioned. */
  readonly enforcement?: EnforcementId;
  /** The LLC's replacement policy, whatever the machine's is. In a list, any others are to switch to. */
  readonly replacement?: Replacement;
  /** The LLC's prefetcher, or one for each level, whatever the machine's are. */
  readonly prefetcher?: Prefetcher;
  /** Which ways go when a cache shrinks. */
  readonly pick?: GatingDescription["pick"];
  /** Any other settings of the machine or of its own parts, by their paths. */
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
}

type ByLevel<Value> = Readonly<Partial<Record<"l2" | "llc", Value>>>;

export type MonitorChoices = readonly (MonitorId | Part<"monitor">)[];
type ReplacementChoice = LlcRuleId | Part<"replacement">;
type PrefetcherChoice = PrefetcherId | Part<"prefetcher">;

/**
 * What a policy needs of the machine. A part is a built-in one's id, or a value of the user's own.
 * A user's `--set` overrides the pick and the settings, and the enforcement with one that takes the same command.
 */
export type HardwareDefinition<Monitors extends MonitorChoices = MonitorChoices> = Needs<
  Monitors,
  ReplacementChoice | readonly ReplacementChoice[],
  PrefetcherChoice | ByLevel<PrefetcherChoice>
>;

/** The same as plain data, with every part named by its id. */
export type Hardware = Needs<
  readonly OrCustom<MonitorId>[],
  OrCustom<LlcRuleId>,
  ByLevel<OrCustom<PrefetcherId>>
> & { readonly alternatives?: readonly OrCustom<LlcRuleId>[] };
