import * as z from "zod";
import { coreOf, type MachineDescription } from "../contract/description.js";
import type { Reading } from "../contract/readings.js";
import { type PerInstruction, roundedTotal } from "../seams/curves.js";
import type { Chip, CoreMonitor, Monitor } from "../seams/monitor.js";
import { Bursts } from "./bursts.js";
import { type DemandListener, watchDemands } from "./demands.js";
import { count, counts } from "./readings.js";
import { Recency } from "./recency.js";
import { setsPerShadowedSet } from "./sampling.js";
import { sparseTable } from "./storage.js";

/**
 * Moretó's hybrid: up to the ways that a core has, the real cache's own order tells each hit's depth in
 * all sets. The sampled tags only say by what share the bursts would fall with more ways.
 */
function attachHybrid(machine: MachineDescription, chip: Chip): Monitor<Reading<"opacu">> {
  const { llc } = chip;
  const { ways, sets } = llc.array;
  let hitDepth = 0;
  llc.watch(
    new Recency(llc, (_core, { ownNewer }) => {
      hitDepth = ownNewer;
    }),
  );
  const [real, sampled] = [burstsOf(machine), burstsOf(machine)];
  const listeners = real.map(
    (own, core): DemandListener => ({
      dispatched(demand) {
        own.dispatched(demand, demand.isHit ? hitDepth : ways);
        sampled[core].dispatched(demand);
      },
      issued(demand, instructions) {
        own.issued(demand, instructions);
        sampled[core].issued(demand, instructions);
      },
    }),
  );
  watchDemands(machine, chip, machine.opacu.oneIn, listeners);
  const waysOf = (core: number): number =>
    llc.allocations[core]?.ways ??
    (machine.cores === 1 ? llc.gates.powered.length : Math.round(llc.lines[core] / sets));
  return {
    read(core) {
      const [known, { bursts: estimates }] = [real[core].read(), sampled[core].read()];
      const last = Math.max(1, waysOf(core)) - 1;
      const bursts = known.bursts.map((count, i) =>
        i <= last || estimates[last] === 0
          ? count
          : Math.round((known.bursts[last] * estimates[i]) / estimates[last]),
      );
      return { ...known, bursts };
    },
  };
}

function burstsOf(machine: MachineDescription): Bursts[] {
  return Array.from(
    { length: machine.cores },
    (_, core) => new Bursts(machine.llc.ways, coreOf(machine, core).core.rob),
  );
}

const settings = z.object({
  oneIn: setsPerShadowedSet.describe("One set in so many has shadow tags"),
  hybrid: z
    .boolean()
    .default(false)
    .describe("Whether the real cache gives the depths up to a core's ways, in all sets"),
  scale: z
    .number()
    .positive()
    .max(2 ** 30)
    .default(1)
    .describe("Without that: what sampled bursts are multiplied by"),
});

declare module "../contract/ids.js" {
  interface PartSettings {
    readonly opacu: Readonly<z.output<typeof settings>>;
  }
}

const reading = z.object({
  /** With 1, 2, … ways. */
  bursts: counts,
  /** In the real cache. */
  actual: count,
  /** The cycles in which a load or fetch of the core waited for memory. */
  missCycles: count,
  /** The instructions within which misses were taken to overlap. */
  window: count,
});

export const opacu: CoreMonitor<"opacu", typeof reading> = {
  kind: "monitor",
  id: "opacu",
  summary: "The bursts of misses that each core would have at every way count, which predict IPC",
  scope: "core",
  reading,
  measuresMlp: true,
  tables: (machine) => [sparseTable(machine, machine.opacu.oneIn)],
  settings: { opacu: settings },
  watchesSets: ({ opacu }) => opacu.hybrid,
  attach(machine, chip) {
    const { oneIn, hybrid, scale } = machine.opacu;
    if (hybrid) return attachHybrid(machine, chip);
    const counters = burstsOf(machine);
    watchDemands(machine, chip, oneIn, counters);
    const scaled = (bursts: number): number => Math.round(scale * bursts);
    return {
      read(core) {
        const { bursts, actual, ...rest } = counters[core].read();
        return { bursts: bursts.map(scaled), actual: scaled(actual), ...rest };
      },
    };
  },
  // Sampling splits bursts, of which a curve says nothing.
  fitsCurves: ({ opacu }) => opacu.oneIn === 1 && opacu.scale === 1,
  fromCurves(epoch, core) {
    const total = (rate: PerInstruction): number => roundedTotal(epoch, core, rate);
    return {
      bursts: Array.from({ length: epoch.machine.llc.ways }, (_, i) =>
        total((own) => own.bursts(i + 1)),
      ),
      actual: total((own) => own.bursts()),
      missCycles: total((own) => own.memoryCycles),
      window: coreOf(epoch.machine, core).core.rob,
    };
  },
};
