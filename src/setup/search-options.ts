import * as z from "zod";
import { idsOf } from "../../controllers/definition/ids.js";
import { DATA_LEVELS } from "../../controllers/policies/multi-level/ladders.js";
import { parseCount } from "../base/settings/quantities.js";

const OBJECTIVES = ["power", "cache-power", "energy", "edp", "performance"] as const;

/** A bare 5 could be meant either way, so from 1 on it needs its sign. */
const share = z.coerce.string().transform((text, context) => {
  const [, digits, sign] = /^(.*?)\s*(%?)$/s.exec(text.trim()) ?? [];
  const value = parseCount(digits) ?? -1;
  if (value >= 0 && (sign || value < 1)) return sign ? value / 100 : value;
  context.addIssue("give a percentage such as 5%, or a fraction below 1 such as 0.05");
  return z.NEVER;
});

/** The flags of `search`, and the keys under `search:` in an experiment file. */
export const searchSchema = z.object({
  objective: z
    .enum(OBJECTIVES)
    .default("power")
    .describe("what to make least, or most performance"),
  slowdown: share
    .prefault("1%")
    .describe("the most weighted speedup to lose against the reference"),
  extraPower: share.optional().describe("the most power to draw beyond the reference"),
  reference: z
    .string()
    .default("lru")
    .describe("the policy that bounds and savings are taken against"),
  levels: z
    .array(z.enum(DATA_LEVELS))
    .min(1)
    .optional()
    .describe("those that may shrink; by default as the method says"),
  l1Sets: z.boolean().default(true).describe("whether the L1D also changes its set count"),
  maxRuns: z.int().min(1).default(10_000).describe("a search that could take more is refused"),
  compose: z.boolean().default(false).describe("whether to estimate a mix from one-core runs"),
  variant: z
    .enum(["counters", "optimal-budget", "measured-speedup", "measured"])
    .default("counters")
    .describe("gcd and pcp: what they know beyond way counters"),
  grouping: z
    .enum(["horizontal", "vertical", "none"])
    .default("horizontal")
    .describe("gcd on several cores: which caches compete"),
  restarts: z.int().min(1).max(100_000).default(10).describe("nelder-mead: simplexes"),
  iterations: z.int().min(1).default(50).describe("nelder-mead: the most steps of each"),
  draws: z.int().min(1).default(1).describe("random: configurations"),
});

export type SearchOptions = z.output<typeof searchSchema>;

export const SEARCH_OPTION_NAMES = idsOf(searchSchema.shape);

/** `maxRuns` is `--max-runs`. */
export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
