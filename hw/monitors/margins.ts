import * as z from "zod";
import type { MachineDescription } from "../contract/description.js";
import type { CoreMonitor, WatchedCache } from "../seams/monitor.js";
import { CounterRows } from "./counter-rows.js";
import { count, counts } from "./readings.js";
import { Recency } from "./recency.js";
import { setCounters, sparseTable } from "./storage.js";
import { VictimTags } from "./victim-tags.js";

const byRecency = z.object({ hits: counts });

/** Suh, Rudolph and Devadas's counters. A core shows nothing at depths that it does not hold. */
export const marginalGainCounters: CoreMonitor<"marginal-gain-counters", typeof byRecency> = {
  kind: "monitor",
  id: "marginal-gain-counters",
  summary: "Each core's hits in the real LLC, by a line's recency among the core's own in the set",
  scope: "core",
  reading: byRecency,
  watchesSets: true,
  attach({ cores }, { llc }) {
    const hits = new CounterRows(cores, llc.array.ways);
    llc.watch(new Recency(llc, (core, { isOwn, ownNewer }) => isOwn && hits.count(core, ownNewer)));
    return { read: (core) => ({ hits: hits.take(core) }) };
  },
};

interface MarginListener {
  /** A miss on the line that the core lost last. */
  gain(core: number, set: number): void;
  /** A hit on a line of its own, with so many older ones. */
  loss(core: number, set: number, older: number): void;
}

function watchMargins(
  llc: WatchedCache,
  { cores, victimTags: { oneIn } }: MachineDescription,
  { gain, loss }: MarginListener,
): void {
  llc.watch(new VictimTags(llc.array, cores, { depth: 1, oneIn }, gain));
  llc.watch(new Recency(llc, (core, rank) => rank.isOwn && loss(core, rank.set, rank.ownOlder)));
}

const margins = z.object({
  /** Misses on the line that the core lost last. */
  gain: count,
  /** Hits on its least recent line, and on the one before that. */
  loss: count,
  nextLoss: count,
});

/** Dybdahl's counters. */
export const shadowTagMonitor: CoreMonitor<"shadow-tag-monitor", typeof margins> = {
  kind: "monitor",
  id: "shadow-tag-monitor",
  summary: "What one line more and one less in each set would gain and lose each core",
  scope: "core",
  reading: margins,
  watchesSets: true,
  tables: (machine) => [sparseTable(machine, machine.victimTags.oneIn, 1)],
  attach(machine, { llc }) {
    const rows = new CounterRows(machine.cores, 3);
    watchMargins(llc, machine, {
      gain: (core) => rows.count(core, 0),
      loss: (core, _set, older) => older < 2 && rows.count(core, 1 + older),
    });
    return {
      read(core) {
        const [gain, loss, nextLoss] = rows.take(core);
        return { gain, loss, nextLoss };
      },
    };
  },
};

const marginsBySet = z.object({ gain: counts, loss: counts });

export const setMargins: CoreMonitor<"set-margins", typeof marginsBySet> = {
  kind: "monitor",
  id: "set-margins",
  summary: "The gain and loss of shadow-tag-monitor, for each set by itself",
  scope: "core",
  reading: marginsBySet,
  watchesSets: true,
  tables: (machine) => [sparseTable(machine, machine.victimTags.oneIn, 1), setCounters(machine, 2)],
  attach(machine, { llc }) {
    const [gain, loss] = [0, 1].map(() => new CounterRows(machine.cores, llc.array.sets));
    watchMargins(llc, machine, {
      gain: (core, set) => gain.count(core, set),
      loss: (core, set, older) => older === 0 && loss.count(core, set),
    });
    return {
      read: (core) => ({ gain: gain.take(core), loss: loss.take(core) }),
    };
  },
};
