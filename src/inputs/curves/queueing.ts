import { sum } from "../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import { memoryNs } from "../../../hw/contract/latency.js";

/** Enough to narrow a wait down to a billionth of its first bound. */
const HALVINGS = 30;

/** The time for which one read or write-back holds the memory channel. */
function transferNs({ line, memory }: MachineDescription): number {
  return line / memory.gbPerSecond;
}

/**
 * The mean wait for a channel that is busy for a share of the time, if requests come at random
 * (an M/D/1 queue). A request does not queue behind itself, so it sees the load less its own part,
 * which is one transfer in each round trip. That keeps the wait finite on a full channel.
 */
export function randomWaitNs(load: number, machine: MachineDescription): number {
  const [transfer, latency] = [transferNs(machine), memoryNs(machine.memory)];
  return leastWait(transfer, (wait) => {
    const others = Math.max(0, Math.min(1, load) - transfer / (latency + wait));
    return 2 * wait * (1 - others) >= transfer * others;
  });
}

/** How much the cores ask of memory while every transfer waits so long: per core, transfers in a nanosecond. */
export type Demand = (waitNs: number) => readonly number[];

/**
 * The wait at which the cores' demand fits the channel. Evenly spaced requests wait only once the
 * channel is full. Random ones also meet each other before that.
 */
export function waitNsUnder(
  demand: Demand,
  arrivals: "even" | "random",
  machine: MachineDescription,
): number {
  const transfer = transferNs(machine);
  return leastWait(transfer, (wait) => {
    const load = sum(demand(wait)) * transfer;
    return load <= 1 && (arrivals === "even" || wait >= randomWaitNs(load, machine));
  });
}

/** By bisection, starting from a guess. Any wait longer than one that is enough must be enough too. */
function leastWait(guess: number, isEnough: (wait: number) => boolean): number {
  if (isEnough(0)) return 0;
  let [low, high] = [0, guess];
  while (!isEnough(high) && Number.isFinite(high)) [low, high] = [high, 2 * high];
  for (let i = 0; i < HALVINGS; i++) {
    const middle = (low + high) / 2;
    if (isEnough(middle)) high = middle;
    else low = middle;
  }
  return high;
}
