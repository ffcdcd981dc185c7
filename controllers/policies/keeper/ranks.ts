import {
  type LineKind,
  TICKS_PER_CACHE,
  TOP_RANK,
  ticksInBand,
} from "../../../hw/contract/ages.js";
import type { CommandOf } from "../../../hw/contract/command.js";
import type { Reading } from "../../../hw/contract/readings.js";
import type { Evidence } from "./evidence.js";

const RANKS_PER_DOUBLING = 8;
/** That of lines which, if the whole LLC were like them, would give it one hit in a cycle. */
const RANK_OF_ONE = 176;

/**
 * Ranks each line by the hits that it can still earn, for each cycle that it takes up room. A fresh line counts for
 * less, so it displaces a reused one only where it promises clearly more. The weight comes from trials on real programs.
 */
export function ranksOf(cores: readonly Evidence[], freshWeight: number): CommandOf<"line-ranks"> {
  const of = (kind: LineKind, weight: number): number[][] =>
    cores.map((core) => {
      const readsPerCycle = (core.llcAccesses + 1) / Math.max(1, core.cycles);
      return hitDensities(core[kind]).map((own) =>
        rankOf(weight * own * TICKS_PER_CACHE * readsPerCycle),
      );
    });
  return { type: "line-ranks", fresh: of("fresh", freshWeight), reused: of("reused", 1) };
}

function rankOf(hitsPerCycle: number): number {
  const rank = Math.round(RANK_OF_ONE + RANKS_PER_DOUBLING * Math.log2(hitsPerCycle));
  return Math.min(TOP_RANK, Math.max(0, rank));
}

/**
 * For a line in the middle of each band: its expected hits over its expected ticks in the cache, if
 * it is kept up to the age that makes this highest. So a line of a loop gains as its turn nears.
 */
export function hitDensities(counts: Reading<"reuse-ages">["fresh"]): number[] {
  const hazards = hazardsOf(counts);
  return hazards.map((_, from) => {
    let [waiting, ticks, best] = [1, 0, 0];
    for (let band = from; band < hazards.length; band++) {
      const span = ticksInBand(band) / (band === from ? 2 : 1);
      const hit = -waiting * Math.expm1(-hazards[band] * span);
      ticks += hit / hazards[band];
      waiting -= hit;
      best = Math.max(best, (1 - waiting) / ticks);
    }
    return best;
  });
}

/**
 * The chance of a hit in a tick. Each band is given one imagined line, which decides where no real
 * one has been yet. It has half the chance of the band before, and at least a small one: so the oldest
 * lines of a first pass are kept, in case it is a loop. That hope fades as lines outlive the shadow tags.
 */
function hazardsOf({ hits, waits, dropped }: Reading<"reuse-ages">["fresh"]): number[] {
  const hazards: number[] = [];
  for (const [band, count] of hits.entries()) {
    const hope = Math.max((hazards.at(-1) ?? 0) / 2, 0.1 / (2 ** band + 16)) / (1 + dropped);
    hazards.push((count + ticksInBand(band) * hope) / (waits[band] + ticksInBand(band)));
  }
  return hazards;
}
