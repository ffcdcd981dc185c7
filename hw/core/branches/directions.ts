import type { BranchesDescription } from "../../contract/description.js";

/** Guesses whether conditional branches are taken. */
export interface Directions {
  /** Gives its guess, and then learns the outcome. */
  guess(pc: number, isTaken: boolean): boolean;
}

const COUNTER_BITS = 14;
const COUNTERS = 2 ** COUNTER_BITS;

/** A prime, so that all bits of an address choose its counter. */
const PRIME_COUNTERS = 16_381;

/** Moves a two-bit counter toward the outcome, and gives what it said before. */
function count(counters: Uint8Array, at: number, isTaken: boolean): boolean {
  const before = counters[at];
  counters[at] = isTaken ? Math.min(3, before + 1) : Math.max(0, before - 1);
  return before > 1;
}

/** Smith's: a counter for each branch. */
class Bimodal implements Directions {
  private readonly counters = new Uint8Array(COUNTERS);

  guess(pc: number, isTaken: boolean): boolean {
    return count(this.counters, (pc >>> 0) % PRIME_COUNTERS, isTaken);
  }
}

/** McFarling's: a counter for each branch and recent history. */
class Gshare implements Directions {
  private readonly counters = new Uint8Array(COUNTERS).fill(1);
  private history = 0;

  guess(pc: number, isTaken: boolean): boolean {
    const at = (pc ^ (pc >>> COUNTER_BITS) ^ this.history) & (COUNTERS - 1);
    this.history = (this.history << 1) | (isTaken ? 1 : 0);
    return count(this.counters, at, isTaken);
  }
}

/** The last 0, 3, 7, 12, 20 and 32 outcomes. */
const HISTORIES = Int32Array.of(0, 0x7, 0x7f, 0xfff, 0xfffff, -1);
const WEIGHT_BITS = 12;
const MOST_WEIGHT = 31;

/** A sum nearer to 0 than this is trained even when it is right. */
const CONFIDENT = 8;

/** Tarjan and Skadron's hashed perceptron: it sums a weight for each length of history. */
class Perceptron implements Directions {
  private readonly weights = new Int8Array(HISTORIES.length << WEIGHT_BITS);
  private readonly used = new Int32Array(HISTORIES.length);
  private history = 0;

  guess(pc: number, isTaken: boolean): boolean {
    const { weights, used, history } = this;
    const branch = Math.imul(pc, 0x85ebca6b);
    let sum = 0;
    for (let table = 0; table < used.length; table++) {
      const hash = Math.imul(branch ^ (history & HISTORIES[table]), 0x9e3779b1);
      used[table] = (table << WEIGHT_BITS) | (hash >>> (32 - WEIGHT_BITS));
      sum += weights[used[table]];
    }
    const step = isTaken ? 1 : -1;
    for (let table = 0; sum * step < CONFIDENT && table < used.length; table++) {
      if (weights[used[table]] * step < MOST_WEIGHT) weights[used[table]] += step;
    }
    this.history = (history << 1) | (isTaken ? 1 : 0);
    return sum > 0;
  }
}

export function directionsOf({ predictor }: BranchesDescription): Directions | undefined {
  if (predictor === "perfect") return undefined;
  return new { bimodal: Bimodal, gshare: Gshare, perceptron: Perceptron }[predictor]();
}
