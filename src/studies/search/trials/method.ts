import type { DataLevel } from "../../../../controllers/policies/multi-level/ladders.js";
import type { Setting } from "../../../base/settings/settings.js";
import type { SearchOptions } from "../../../setup/search-options.js";
import type { Score } from "./score.js";
import type { Configuration, Space } from "./space.js";
import type { Trials } from "./trials.js";

export interface Problem {
  readonly space: Space;
  readonly options: SearchOptions;
}

/** What a method works with. */
export interface Search extends Problem {
  readonly trials: Trials;
  /** The user's `policy.` settings. */
  readonly parameters: readonly Setting[];
  readonly seed: number;
  /** Simulated, or composed if the user asked for that. */
  score(configuration: Configuration): Promise<Score>;
  /** Negative if the first is better. */
  rank(a: Score, b: Score): number;
}

export interface Finding {
  readonly configuration: Configuration;
  /** What sets it apart, where a method gives several. */
  readonly label?: string;
}

export interface Method {
  readonly id: string;
  readonly summary: string;
  /** The levels that the method searches unless the user names some; by default all. */
  levels?(cores: number, options: SearchOptions): readonly DataLevel[] | undefined;
  /** Set if it keeps to the L1D's ways, whatever `l1Sets` says. */
  readonly waysOnly?: true;
  /** The online policy whose parameters it takes. */
  readonly parametersOf?: string;
  /** Why it cannot solve this, and what to set. */
  refuse?(problem: Problem): string | undefined;
  /** The most configurations that it scores, and the most runs that it makes itself. */
  cost(problem: Problem): { readonly scores?: number; readonly runs?: number };
  find(search: Search): Promise<readonly Finding[]>;
}

/** Enough to keep every thread busy, and few enough that a long search holds little in memory. */
const BATCH = 512;

export async function bestOf(
  search: Search,
  candidates: Iterable<Configuration>,
): Promise<Configuration> {
  let best: { configuration: Configuration; score: Score } | undefined;
  let batch: Configuration[] = [];
  const judge = async (): Promise<void> => {
    for (const [i, score] of (await Promise.all(batch.map(search.score))).entries()) {
      if (!best || search.rank(score, best.score) < 0) best = { configuration: batch[i], score };
    }
    batch = [];
  };
  for (const candidate of candidates) {
    if (batch.push(candidate) === BATCH) await judge();
  }
  await judge();
  return best?.configuration ?? search.space.full;
}
