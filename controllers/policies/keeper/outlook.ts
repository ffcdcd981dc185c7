import { LINE_KINDS, TICKS_PER_CACHE } from "../../../hw/contract/ages.js";
import type { CommandOf } from "../../../hw/contract/command.js";
import { sum } from "../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import { setCount, shadowedSets } from "../../../hw/contract/geometry.js";
import { type Evidence, readsByAge } from "./evidence.js";
import { mostStall, STANDARD_ERRORS } from "./stalls.js";

/** The sampled lines of one core that stay or go together. */
interface Cohort {
  readonly core: number;
  readonly rank: number;
  readonly lines: number;
  readonly hits: number;
}

/** Per core: the sampled hits that it would have had under these ranks, in so many ways. */
export function hitsUnder(
  ranks: CommandOf<"line-ranks">,
  ways: number,
  cores: readonly Evidence[],
  machine: MachineDescription,
): number[] {
  const cohorts = cohortsOf(ranks, cores);
  const hits = cores.map(() => 0);
  let room = ways * shadowedSets("llc", setCount(machine.llc, machine.line), machine);
  for (const rank of new Set(cohorts.map((cohort) => cohort.rank))) {
    const equals = cohorts.filter((cohort) => cohort.rank === rank);
    const lines = sum(equals.map((cohort) => cohort.lines));
    for (const cohort of equals)
      hits[cohort.core] += cohort.hits * (lines > room ? room / lines : 1);
    if (lines > room) break;
    room -= lines;
  }
  return hits;
}

/** The most speed that the mean core would gain by new ranks, as a share, beyond what chance explains. */
export function regret(
  held: CommandOf<"line-ranks">,
  renewed: CommandOf<"line-ranks">,
  ways: number,
  cores: readonly Evidence[],
  machine: MachineDescription,
): number {
  const [now, best] = [held, renewed].map((ranks) => hitsUnder(ranks, ways, cores, machine));
  const stalls = cores.map((own) => mostStall(own, machine));
  const gain = sum(stalls.map((stall, core) => stall * (best[core] - now[core])));
  const variance = sum(stalls.map((stall, core) => stall ** 2 * Math.abs(best[core] - now[core])));
  return (gain - STANDARD_ERRORS * Math.sqrt(variance)) / cores.length;
}

/** Lines that wait for longer than so many ticks earn little, whatever comes of them. */
const AGES_THAT_MATTER = 4 * TICKS_PER_CACHE;

/** For a core that seldom reads the LLC, it learns for up to so many times as long. */
const MOST_PATIENCE = 10;

interface Learning {
  readonly patience: number;
  readonly gain: number;
  readonly revision: number;
}

/** Whether it has learnt enough of each core, so many epochs after it began to learn. */
export function hasLearnt(
  epochs: number,
  cores: readonly Evidence[],
  { patience, gain, revision }: Learning,
  machine: MachineDescription,
): boolean {
  const isKnown = (core: Evidence): boolean => {
    // To watch for longer can only turn misses of the shadow tags into hits.
    const unexplained = revision > 1 ? core.misses : sum(readsByAge(core));
    return (
      core.watched >= AGES_THAT_MATTER ||
      unexplained * mostStall(core, machine) < gain ||
      Math.max(epochs, revision > 1 ? core.epochs : 0) >= MOST_PATIENCE * patience
    );
  };
  return epochs >= patience && cores.every(isKnown);
}

/** The highest first. A line reaches an age only if its rank has kept it through all before. */
function cohortsOf(ranks: CommandOf<"line-ranks">, cores: readonly Evidence[]): Cohort[] {
  const cohorts = cores.flatMap((own, core) =>
    LINE_KINDS.flatMap((kind) =>
      own[kind].hits.map((hits, band) => ({
        core,
        rank: Math.min(...ranks[kind][core].slice(0, band + 1)),
        lines: own.ticks > 0 ? own[kind].waits[band] / own.ticks : 0,
        hits,
      })),
    ),
  );
  return cohorts.sort((a, b) => b.rank - a.rank);
}
