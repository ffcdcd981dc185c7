/**
 * The catalogues of the hardware's parts. Each adds itself here by declaration merging, so that the contract
 * knows their ids and still imports nothing.
 */
// biome-ignore lint/suspicious/noEmptyInterface: only an interface can be merged with.
export interface Catalogues {}

export type EnforcementId = keyof Catalogues["enforcers"];
export type MonitorId = keyof Catalogues["monitors"];
export type PrefetcherId = keyof Catalogues["prefetchers"];
export type ReplacementId = keyof Catalogues["replacementRules"];
export type LlcRuleId = keyof Catalogues["llcRules"];
