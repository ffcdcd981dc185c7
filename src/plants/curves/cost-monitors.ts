import { setCount, shadowedSets } from "../../../hw/contract/geometry.js";
import { memoryCycles } from "../../../hw/contract/latency.js";
import type { CoreReadings } from "../../../hw/contract/readings.js";
import { weightOf } from "../../../hw/monitors/mlp-sdh.js";
import { histogram, linesHeld, type Watched } from "./readings.js";
import { type PerInstruction, totalOf } from "./stretch.js";

// What the monitors of MLP and CPI would count. On curves, all misses of a phase overlap alike.

function rounded({ stretches }: Watched, core: number, rate: PerInstruction): number {
  return Math.round(totalOf(stretches, core, rate));
}

export function weightedTags({ machine, stretches }: Watched, core: number): CoreReadings {
  const latency = memoryCycles(machine);
  const weighted =
    (ways: number): PerInstruction =>
    ({ levels, mlp }) =>
      (levels.llc.stack(ways) * weightOf(latency / mlp, latency)) / machine.mlp.oneIn;
  const missesAt = (ways: number): number => totalOf(stretches, core, weighted(ways));
  return { "mlp-sdh": histogram(machine.llc.ways, missesAt) };
}

export function bursts(epoch: Watched, core: number): CoreReadings {
  const { llc, core: pipeline } = epoch.machine;
  const withWays = (_: unknown, i: number): number =>
    rounded(epoch, core, (own) => own.bursts(i + 1));
  const actual = rounded(epoch, core, (own) => own.bursts());
  const missCycles = rounded(epoch, core, (own) => own.memoryCycles);
  const counts = Array.from({ length: llc.ways }, withWays);
  return { opacu: { bursts: counts, actual, missCycles, window: pipeline.rob } };
}

/** It watches the real cache, so it sees a refill and a gap. */
export function victimHits(epoch: Watched, core: number): CoreReadings {
  const { depth, oneIn } = epoch.machine.victimTags;
  const saved = (_: unknown, more: number): number =>
    rounded(epoch, core, ({ levels: { llc }, effective: { llc: held } }) => {
      return (llc.stack(held + more) - llc.stack(held + more + 1)) / oneIn;
    });
  return { "victim-tag-monitor": { hits: Array.from({ length: depth }, saved) } };
}

export function profiles(epoch: Watched, core: number): CoreReadings {
  const { machine, cores } = epoch;
  const sets = setCount(machine.llc, machine.line);
  const leaving: PerInstruction = ({ levels: { l1d, l2, llc } }) =>
    l1d?.misses ?? (l2 ?? llc).accesses;
  const mlp = {
    sum: rounded(epoch, core, (own, point) => leaving(own, point) * own.mlp),
    count: rounded(epoch, core, leaving),
  };
  const count = Math.round((cores[core].llc.accesses * shadowedSets("llc", sets, machine)) / sets);
  const occupancy = { sum: Math.round((count * linesHeld(epoch, core)) / sets), count };
  return { "mcfq-profilers": { mlp, occupancy } };
}
