/** Gives each core a number of LLC ways. Ways that nobody gets take no new lines. */
export interface WayQuotas {
  readonly type: "way-quotas";
  readonly ways: readonly number[];
}

/** Names the LLC ways that each core may fill. Masks may overlap and need not be contiguous. */
export interface WayMasks {
  readonly type: "way-masks";
  /** Hexadecimal text such as `0xff00`, since 64 ways do not fit a number. Bit 0 is way 0. */
  readonly masks: readonly string[];
}

export type Command = WayQuotas | WayMasks;
