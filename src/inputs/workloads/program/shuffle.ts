import type { Random } from "../../../../hw/tables/random.js";

/** A random permutation that is one cycle through all its elements (Sattolo's algorithm). */
export function randomCycle(length: number, random: Random): Int32Array {
  const next = new Int32Array(length).map((_, i) => i);
  for (let i = length - 1; i > 0; i--) {
    const j = random.below(i);
    [next[i], next[j]] = [next[j], next[i]];
  }
  return next;
}
