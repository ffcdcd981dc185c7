import type { MachineDescription } from "../contract/description.js";
import type { MonitorKind, WatchedCache } from "../seams/monitor.js";
import { CounterRows } from "./counter-rows.js";
import { Recency } from "./recency.js";
import { VictimTags } from "./victim-tags.js";

/** Suh, Rudolph and Devadas's counters. A core shows nothing at depths that it does not hold. */
export const marginalGainCounters: MonitorKind = {
  summary: "Each core's hits in the real LLC, by a line's recency among the core's own in the set",
  watchesSets: true,
  create({ cores }, { llc }) {
    const hits = new CounterRows(cores, llc.array.ways);
    llc.watch(new Recency(llc, (core, { isOwn, ownNewer }) => isOwn && hits.count(core, ownNewer)));
    return { readCore: (core) => ({ "marginal-gain-counters": { hits: hits.take(core) } }) };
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

/** Dybdahl's counters. */
export const shadowTagMonitor: MonitorKind = {
  summary: "What one line more and one less in each set would gain and lose each core",
  watchesSets: true,
  create(machine, { llc }) {
    const rows = new CounterRows(machine.cores, 3);
    watchMargins(llc, machine, {
      gain: (core) => rows.count(core, 0),
      loss: (core, _set, older) => older < 2 && rows.count(core, 1 + older),
    });
    return {
      readCore(core) {
        const [gain, loss, nextLoss] = rows.take(core);
        return { "shadow-tag-monitor": { gain, loss, nextLoss } };
      },
    };
  },
};

export const setMargins: MonitorKind = {
  summary: "The gain and loss of shadow-tag-monitor, for each set by itself",
  watchesSets: true,
  create(machine, { llc }) {
    const [gain, loss] = [0, 1].map(() => new CounterRows(machine.cores, llc.array.sets));
    watchMargins(llc, machine, {
      gain: (core, set) => gain.count(core, set),
      loss: (core, set, older) => older === 0 && loss.count(core, set),
    });
    return {
      readCore: (core) => ({ "set-margins": { gain: gain.take(core), loss: loss.take(core) } }),
    };
  },
};
