import * as z from "zod";
import { Access, type CoreMonitor } from "../seams/monitor.js";
import { NONE } from "../tables/sentinels.js";
import { CounterRows } from "./counter-rows.js";
import { counts } from "./readings.js";
import { umonTable } from "./storage.js";
import { shadowOf } from "./umon.js";

const reading = z.object({ used: counts });

/** Deayton and Chung's monitor. A bit belongs to a position of a set, and stays when lines move. */
export const setUsage: CoreMonitor<"set-usage-monitor", typeof reading> = {
  kind: "monitor",
  id: "set-usage-monitor",
  summary: "For each stack position of a core's shadow tags, the sets that had a hit there",
  scope: "core",
  reading,
  tables: (machine) => [umonTable(machine)],
  attach(machine, { llc, cores }) {
    const { array } = llc;
    const shadows = cores.map(() => shadowOf(machine, "llc", llc, array));
    const marked = cores.map(() => new Set<number>());
    const used = new CounterRows(cores.length, array.ways);
    llc.watch({
      observe(access, core, tag, high) {
        const depth = shadows[core].lookUp(access, core, tag, high);
        if (depth === NONE || depth === array.ways || access === Access.Victim) return;
        const bit = array.setOf(tag, high) * array.ways + depth;
        if (!marked[core].has(bit)) used.count(core, depth);
        marked[core].add(bit);
      },
    });
    return {
      read(core) {
        marked[core].clear();
        return { used: used.take(core) };
      },
    };
  },
};
