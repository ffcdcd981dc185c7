import { imbalanceShare } from "../../controllers/policies/threads/imbalance.js";
import type { Sample } from "../../hw/contract/sample.js";
import { toDigits } from "../base/settings/quantities.js";

/** How evenly threads shared the iterations that they completed. */
export interface Balance {
  readonly iterations: number;
  /** Their time to completion. */
  readonly seconds: number;
  /** What the mean thread waited, and that as Moretó's share from 0 to 1. */
  readonly imbalanceSeconds: number;
  readonly imbalance: number;
}

/** Adds up iterations. The slowest thread may be another one in each. */
export class BalanceTally {
  private iterations = 0;
  private seconds = 0;
  private waited = 0;
  private threads = 0;

  add({ cores }: Sample, mhz: number): void {
    const threads = cores.flatMap(({ barriers }) => barriers ?? []);
    if (threads.length === 0) return;
    const [{ passed, computeCycles, waitCycles }] = threads;
    this.threads = threads.length;
    this.iterations += passed;
    this.seconds += (computeCycles + waitCycles) / (mhz * 1e6);
    for (const own of threads) this.waited += own.waitCycles / (mhz * 1e6) / threads.length;
  }

  result(): Balance | undefined {
    const { iterations, seconds, waited, threads } = this;
    if (threads === 0) return undefined;
    return {
      iterations,
      seconds: toDigits(seconds, 12),
      imbalanceSeconds: toDigits(waited, 12),
      imbalance: toDigits(imbalanceShare(waited, seconds, threads), 12),
    };
  }
}
