import {
  bandOf,
  type LineKind,
  TICKS_PER_CACHE,
  TOP_RANK,
  ticksInBand,
} from "../../../hw/contract/ages.js";
import type { CommandOf } from "../../../hw/contract/command.js";
import { sum } from "../../../hw/contract/counts.js";
import { coreOf, type MachineDescription } from "../../../hw/contract/description.js";
import type { Reading } from "../../../hw/contract/readings.js";
import { type Evidence, readsByAge } from "./evidence.js";
import { exposedShare } from "./stalls.js";

const RANKS_PER_DOUBLING = 8;
/** That of lines which, if the whole LLC were like them, would give it one hit in a cycle. */
const RANK_OF_ONE = 176;
/** Real programs often stream for a few epochs, and then return to their old lines. The count comes from trials on them. */
const BURST_EPOCHS = 4;

export interface Ranking {
  readonly freshWeight: number;
  readonly revision: number;
}

/**
 * Ranks each line by the hits that it can still earn, for each cycle that it takes up room. A hit counts by the stall
 * that it saves, or else a core whose misses overlap would read faster than the others and take all their lines.
 * A fresh line counts for less, so it displaces a reused one only where it promises clearly more. That weight comes
 * from trials on real programs.
 */
export function ranksOf(
  cores: readonly Evidence[],
  { freshWeight, revision }: Ranking,
  machine: MachineDescription,
): CommandOf<"line-ranks"> {
  const of = (kind: LineKind, weight: number): number[][] =>
    cores.map((core, index) => {
      const readsPerCycle = (core.llcAccesses + 1) / Math.max(1, core.cycles);
      const exposed = revision > 1 ? exposedShare(core, coreOf(machine, index)) : 1;
      return hitDensities(core[kind]).map((own) =>
        rankOf(weight * exposed * own * TICKS_PER_CACHE * readsPerCycle),
      );
    });
  const [fresh, reused] = [of("fresh", freshWeight), of("reused", 1)];
  const lowered = (ranks: number[][]): number[][] =>
    ranks.map((own, core) =>
      revision > 1
        ? withSilentLowest(withStaleLowest(own, fresh[core], cores[core]), cores[core])
        : own,
    );
  return { type: "line-ranks", fresh: lowered(fresh), reused: lowered(reused) };
}

/**
 * In a new phase that has had no hit, the lines that are older than the phase look like the first ones of a loop, and
 * would keep its real ones out. So until the core has read a cache's worth, they rank no higher than its new lines.
 */
function withStaleLowest(ranks: number[], fresh: readonly number[], core: Evidence): number[] {
  const hasHits = sum(readsByAge(core).slice(0, -1)) > 0;
  const mayBeBurst = core.epochs <= BURST_EPOCHS;
  if (core.isFirstPhase || mayBeBurst || hasHits || core.watched >= TICKS_PER_CACHE) return ranks;
  const stale = bandOf(core.watched);
  const lowest = Math.min(...fresh.slice(0, Math.max(1, stale)));
  return ranks.map((rank, band) => (band >= stale ? Math.min(rank, lowest) : rank));
}

/** The lowest rank is kept for the lines of a core that has stopped reading. Its youngest band is spared, in case it starts again. */
function withSilentLowest(ranks: readonly number[], { silentCycles, cycles }: Evidence): number[] {
  const isSilent = silentCycles > cycles / 2;
  return ranks.map((rank, band) => (isSilent && band > 0 ? 0 : Math.max(1, rank)));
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
