import type { MachineDescription } from "../../contract/description.js";
import { setCount } from "../../contract/geometry.js";
import { SaturatingCounters } from "../../tables/saturating-counters.js";
import { NONE } from "../../tables/sentinels.js";

/** Says which fills go where they are evicted next. */
export interface Insertion {
  isDistant(set: number, core: number): boolean;
  /** Hears of each demand miss. */
  miss?(set: number): void;
  psel?(core: number): number;
}

export const NEVER_DISTANT: Insertion = { isDistant: () => false };
export const ALWAYS_DISTANT: Insertion = { isDistant: () => true };

const BIMODAL_PERIOD = 32;

/** All fills but each 32nd. */
export class Bimodal implements Insertion {
  private fills = 0;

  isDistant(): boolean {
    this.fills = (this.fills + 1) % BIMODAL_PERIOD;
    return this.fills !== 0;
  }
}

const LEADERS = 32;
const PSEL_TOP = 1023;

/**
 * Set duelling between usual and bimodal fills. Each duel has a counter and two groups of leader
 * sets, whose misses count whoever has them. With a duel for each core, only its own fills are pinned.
 */
export class Duel implements Insertion {
  /** Per set: twice the duel that it leads, plus 1 if for bimodal fills; or NONE. */
  readonly roles: Int16Array;
  private readonly counters: SaturatingCounters;
  private readonly bimodal = new Bimodal();

  constructor(
    sets: number,
    private readonly duels: number,
  ) {
    this.counters = new SaturatingCounters(duels, PSEL_TOP, PSEL_TOP >> 1);
    // A small cache has fewer leaders, so that half its sets still follow.
    const leaders = Math.max(1, Math.min(LEADERS, Math.floor(sets / (4 * duels))));
    const span = Math.floor(sets / leaders);
    this.roles = new Int16Array(sets).fill(NONE);
    for (let group = 0; group < leaders; group++) {
      // Staggered, so that a stride of a power of two does not meet one kind alone.
      for (let role = 0; role < 2 * duels; role++) {
        this.roles[group * span + ((group + role) % span)] = role;
      }
    }
  }

  miss(set: number): void {
    const role = this.roles[set];
    if (role !== NONE) this.counters.add(role >> 1, role % 2 === 0 ? 1 : -1);
  }

  isDistant(set: number, core: number): boolean {
    const [role, duel] = [this.roles[set], core % this.duels];
    const isBimodal = role >> 1 === duel ? role % 2 === 1 : this.counters.isHigh(duel);
    return isBimodal && this.bimodal.isDistant();
  }

  psel(core: number): number {
    return this.counters.at(core % this.duels);
  }
}

export function lackOfLeaders(
  { llc, line }: MachineDescription,
  duels: number,
): string | undefined {
  const sets = setCount(llc, line);
  return sets >= 2 * duels
    ? undefined
    : `needs ${2 * duels} sets for its leaders, and the LLC has ${sets}`;
}
