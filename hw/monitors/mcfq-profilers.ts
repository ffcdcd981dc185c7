import * as z from "zod";
import { setCount, shadowedSets } from "../contract/geometry.js";
import { Kind } from "../programs/references.js";
import { type PerInstruction, roundedTotal } from "../seams/curves.js";
import { Access, type CoreMonitor } from "../seams/monitor.js";
import { sampledSets } from "../seams/shadow-tags.js";
import { EMPTY, NONE } from "../tables/sentinels.js";
import { linesHeld } from "./counters.js";
import { count } from "./readings.js";

/** A sum, and how many values it has. */
class Tally {
  private sum = 0;
  private count = 0;

  add(value: number): void {
    this.sum += value;
    this.count++;
  }

  take(): { sum: number; count: number } {
    const { sum, count } = this;
    this.sum = 0;
    this.count = 0;
    return { sum, count };
  }
}

/** A mean, as hardware keeps it. */
const mean = z.object({ sum: count, count });
const reading = z.object({ mlp: mean, occupancy: mean });

/** Two of Kaseridis, Iqbal and John's three profilers. The third is `umon`, whose sets these share. */
export const mcfqProfilers: CoreMonitor<"mcfq-profilers", typeof reading> = {
  kind: "monitor",
  id: "mcfq-profilers",
  summary: "Each core's MLP at its miss registers, and the ways that it holds where it accesses",
  scope: "core",
  reading,
  watchesSets: true,
  measuresMlp: true,
  attach(machine, { llc, cores }) {
    const mlp = cores.map((core) => {
      const tally = new Tally();
      core.watch({
        issued(_request, kind, now) {
          if (kind !== Kind.Fetch) tally.add(core.mshrsHeldAt(now) + 1);
        },
      });
      return tally;
    });

    const { array } = llc;
    const occupancy = cores.map(() => new Tally());
    const isSampled = new Uint8Array(array.sets);
    const count = shadowedSets("llc", array.sets, machine);
    for (const set of sampledSets(array.sets, count, machine.umon.sampling)) isSampled[set] = 1;
    const countLines = (set: number, core: number): void => {
      if (!isSampled[set]) return;
      let lines = 0;
      for (let slot = set * array.ways; slot < (set + 1) * array.ways; slot++) {
        if (array.tags[slot] !== EMPTY && array.owners[slot] === core) lines++;
      }
      occupancy[core].add(lines);
    };
    llc.watch({
      observe(access, core, _tag, _high, slot) {
        if (slot !== NONE && access !== Access.Victim) countLines((slot / array.ways) | 0, core);
      },
      filled: (set, way) => countLines(set, array.owners[set * array.ways + way]),
    });

    return {
      read: (core) => ({ mlp: mlp[core].take(), occupancy: occupancy[core].take() }),
    };
  },

  fromCurves(epoch, core) {
    const { machine, cores } = epoch;
    const sets = setCount(machine.llc, machine.line);
    const leaving: PerInstruction = ({ levels: { l1d, l2, llc } }) =>
      l1d?.misses ?? (l2 ?? llc).accesses;
    const mlp = {
      sum: roundedTotal(epoch, core, (own, point) => leaving(own, point) * own.mlp),
      count: roundedTotal(epoch, core, leaving),
    };
    const count = Math.round(
      (cores[core].llc.accesses * shadowedSets("llc", sets, machine)) / sets,
    );
    const occupancy = { sum: Math.round((count * linesHeld(epoch, core)) / sets), count };
    return { mlp, occupancy };
  },
};
