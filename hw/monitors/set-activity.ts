import * as z from "zod";
import { sum } from "../contract/counts.js";
import { toTicks } from "../contract/ticks.js";
import { Access, type CoreMonitor } from "../seams/monitor.js";
import { NONE } from "../tables/sentinels.js";
import { CounterRows } from "./counter-rows.js";
import { count } from "./readings.js";
import { setCounters } from "./storage.js";

/** A set's counter is loaded with 4 by an access, and falls by 1 at each beat of a timer. */
const BEAT_CYCLES = 5000;
const IDLE_BEATS = 4;

/** Each of a core's sets at each tick is a look, and a decay if the set had been idle. */
const idleness = z.object({ decays: count, looks: count });

/** Güney's decay counters. They measure idle time, and turn nothing off. */
export const setDecay: CoreMonitor<"set-decay", typeof idleness> = {
  kind: "monitor",
  id: "set-decay",
  summary: "How much of the time each core's sets have been idle for 20,000 cycles",
  scope: "core",
  reading: idleness,
  tables: (machine) => [{ ...setCounters(machine, 1), isShared: true }],
  attach(machine, { llc }) {
    const { sets } = llc.array;
    const beatNow = (): number => Math.floor(llc.now / toTicks(BEAT_CYCLES, machine.core));
    // Per set: the first beat at which its counter is 0 and that is not yet counted.
    const idleFrom = new Float64Array(sets).fill(IDLE_BEATS);
    const decays: number[] = Array(sets).fill(0);
    const settle = (set: number, beat: number, next: number): void => {
      decays[set] += Math.max(0, beat + 1 - idleFrom[set]);
      idleFrom[set] = Math.max(idleFrom[set], beat + next);
    };
    llc.watch({
      observe() {
        const { set } = llc.organisation;
        if (set !== NONE) settle(set, beatNow(), IDLE_BEATS);
      },
    });
    let [lastBeat, beats, ended] = [0, 0, decays];
    return {
      endEpoch() {
        const beat = beatNow();
        for (let set = 0; set < sets; set++) settle(set, beat, 1);
        [lastBeat, beats, ended] = [beat, beat - lastBeat, [...decays]];
        decays.fill(0);
      },
      read(core) {
        const { firstSet = 0, sets: own = sets } = llc.allocations[core] ?? {};
        const looks = own * beats;
        return { decays: sum(ended.slice(firstSet, firstSet + own)), looks };
      },
    };
  },
};

function entropyOf(counts: readonly number[]): number {
  const all = sum(counts);
  return sum(counts.map((count) => (count > 0 ? (count / all) * Math.log2(all / count) : 0)));
}

const entropy = z.object({ bits: count });

export const indexEntropy: CoreMonitor<"index-entropy", typeof entropy> = {
  kind: "monitor",
  id: "index-entropy",
  summary: "How evenly each core's LLC accesses spread over the sets, in bits",
  scope: "core",
  reading: entropy,
  tables: (machine) => [setCounters(machine, 1)],
  attach({ cores }, { llc }) {
    const accesses = new CounterRows(cores, llc.array.sets);
    llc.watch({
      observe(access, core) {
        const { set } = llc.organisation;
        if (set !== NONE && access !== Access.Victim) accesses.count(core, set);
      },
    });
    return { read: (core) => ({ bits: entropyOf(accesses.take(core)) }) };
  },
};
