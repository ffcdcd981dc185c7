/**
 * The catalogues of the hardware's parts and of the commands. Each adds itself here by declaration merging, so
 * that the contract knows their ids and types and still imports nothing.
 */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be merged with.
export interface Catalogues {}

/** The settings of the built-in parts, by their group's name. A part adds its own in the same way. */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be merged with.
export interface PartSettings {}

export type EnforcementId = keyof Catalogues["enforcers"];
export type MonitorId = Catalogues["monitors"]["id"];
export type PrefetcherId = Catalogues["prefetchers"]["id"];
/** The replacement policies that any level can have. */
export type ReplacementId = Catalogues["replacementOrders"]["id"];
export type LlcRuleId = Catalogues["replacementPolicies"]["id"];

/** The id of a built-in part, or of one that a policy brings. The intersection keeps an editor's suggestions. */
export type OrCustom<Id extends string> = Id | (string & Record<never, never>);
