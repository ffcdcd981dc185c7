export const BYPASS_WEIGHTS = ["new", "shadow", "replace", "equal", "tyson", "tyson-2"] as const;
export const DISTANCE_SAMPLERS = ["sps-srds", "sps", "fs"] as const;

/** The settings of the LLC's replacement rules. */
export interface RuleDescriptions {
  /** What a hit does to a line's predicted wait, and the wait that srrip gives a new line. */
  readonly rrip: { readonly hit: "zero" | "decrement"; readonly fill: "long" | "distant" };
  readonly ship: { readonly signature: "pc" | "address" };
  readonly rdm: {
    readonly sampler: (typeof DISTANCE_SAMPLERS)[number];
    /** The reads after which a line counts as never used again. */
    readonly longest: number;
  };
  readonly freqLru: {
    /** So many of the oldest lines are candidates. */
    readonly window: number;
    readonly bypassAbove: number;
  };
  readonly bypass: {
    readonly weights: (typeof BYPASS_WEIGHTS)[number];
    readonly early: "predicted" | "oracle";
  };
}
