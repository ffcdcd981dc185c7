import * as z from "zod";
import { evenSplit } from "../../allocators/even-split.js";
import { transferred } from "../../allocators/transfer.js";
import { MORETO } from "../../definition/credits.js";
import { definePolicy, type PolicyDefinition } from "../../definition/policy.js";
import { balancing, EACH_BARRIER, lackOfThreads } from "./balancing.js";
import { imbalance } from "./imbalance.js";
import { type Times, threadTimes } from "./progress.js";

const parameters = z.object({
  imbalance: z.number().min(0).max(1).default(0.075).describe("The least that ends sharing"),
  difference: z
    .number()
    .min(0)
    .default(0.025)
    .describe("A thread takes a way from one whose time it exceeds by more than this share"),
});

/** Pairs the slowest thread with the fastest that has a way to give, then the next two, and so on. */
export function transferRound(
  times: readonly number[],
  current: readonly number[],
  difference: number,
): readonly number[] {
  const ranked = [...times.keys()].sort((a, b) => times[b] - times[a]);
  let shares = current;
  for (let slow = 0, fast = ranked.length - 1; slow < fast; fast--) {
    const [recipient, donor] = [ranked[slow], ranked[fast]];
    if (shares[donor] === 1) continue;
    if (times[recipient] - times[donor] > difference * times[donor]) {
      shares = transferred(shares, donor, recipient);
    }
    slow++;
  }
  return shares;
}

function byTransfers(
  compared: keyof Times,
): Omit<PolicyDefinition<typeof parameters, Times>, "id" | "summary"> {
  return {
    credit: MORETO,
    parameters,
    hardware: { monitors: ["barriers"], enforcement: "way-mask" },
    refuse: ({ machine }) => lackOfThreads(machine),
    signals: threadTimes,
    statechart({ machine: { llc, cores }, parameters }) {
      const next = ({ [compared]: times }: Times, ways: readonly number[]): readonly number[] =>
        times ? transferRound(times, ways, parameters.difference) : ways;
      const first = (times: Times): readonly number[] | undefined =>
        times.iteration && imbalance(times.iteration) >= parameters.imbalance
          ? next(times, evenSplit(llc.ways, cores))
          : undefined;
      return balancing({ first, next });
    },
  };
}

export const minLoadImb = definePolicy({
  id: "min-load-imb",
  summary: "At each barrier, slow threads take one way each from fast ones",
  notes: [
    "The source gives no first partition: ours is one round of transfers from an even split.",
    "Its text and its algorithm differ: as in the algorithm, the imbalance is tested only to end sharing.",
  ],
  clock: EACH_BARRIER,
  ...byTransfers("iteration"),
  promises: {
    minWays: 1,
    keeps: ["legal", "deterministic", "no-starvation"],
    breaks: {
      settles: "A way that makes the slowest thread the fastest goes back at the next barrier.",
      recovers: "After a phase change it can end up a way off a cliff.",
      noise: "Noise changes the order of threads that are nearly level.",
      delay: "It cycles as without the delay, over more ways.",
    },
    howOften: { settles: "sometimes", recovers: "rarely", noise: "sometimes", delay: "sometimes" },
  },
});

export const dynamicMinLoadImb = definePolicy({
  id: "dynamic-min-load-imb",
  summary: "As min-load-imb, but in each epoch and by the time that each thread has left",
  notes: ["The source spares the slowest thread's last way, where it must mean the donor's."],
  ...byTransfers("remaining"),
  promises: {
    minWays: 1,
    keeps: ["legal", "deterministic", "no-starvation"],
    breaks: {
      settles: "It passes a way to and fro as the threads take turns to be last.",
      recovers: "After a phase change it can end up a way off a cliff.",
      noise: "Noise changes the order of threads that are nearly level.",
      delay: "It cycles as without the delay, over more ways.",
    },
    howOften: { settles: "sometimes", recovers: "rarely", noise: "sometimes", delay: "sometimes" },
  },
});
