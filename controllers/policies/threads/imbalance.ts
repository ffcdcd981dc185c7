import { sum } from "../../../hw/contract/counts.js";

/** What the mean thread waits for the slowest. */
export function imbalanceTime(times: readonly number[]): number {
  return Math.max(...times) - sum(times) / times.length;
}

/** From 0, when all threads take as long, to 1, when one does all the work. */
export function imbalanceShare(meanWait: number, longest: number, threads: number): number {
  return longest > 0 && threads > 1 ? ((meanWait / longest) * threads) / (threads - 1) : 0;
}

export function imbalance(times: readonly number[]): number {
  return imbalanceShare(imbalanceTime(times), Math.max(...times), times.length);
}
