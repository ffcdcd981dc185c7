import { inForce } from "../../../hw/commands/effects.js";
import { LEVELS, type MachineDescription } from "../../../hw/contract/description.js";
import { joulesOf } from "../../../hw/contract/energy.js";
import { initialKnobs } from "../../../hw/contract/knobs.js";
import { formatSize, MIB } from "../../base/settings/quantities.js";
import { type Counters, ipcIn, ratio } from "../../inputs/logs/parsing/counters.js";
import type { Portrait } from "../../loop/accounts/data.js";
import { activeBytes } from "../../runs/totals.js";
import { adaptationCharts } from "./adaptation-charts.js";
import { allocationCharts } from "./allocation-charts.js";
import { type Chart, ofEachCore, ofSample } from "./chart.js";
import { coreCharts } from "./core-charts.js";
import type { Turn } from "./turn.js";

type PerCore = (counters: Counters, turn: Turn) => number | undefined;

function perCore(names: readonly string[], read: PerCore): Pick<Chart, "series" | "read"> {
  return {
    series: names.map((label, ink) => ({ label, ink })),
    read: (turn) => turn.places.map(({ counters }) => read(counters, turn)),
  };
}

function speedCharts(names: readonly string[]): Chart[] {
  return [
    { id: "ipc", title: "IPC", unit: "instructions/cycle", ...perCore(names, ipcIn) },
    {
      id: "mpki",
      title: "LLC misses",
      unit: "MPKI",
      ...perCore(names, ({ llcMisses, instructions }) => ratio(llcMisses, instructions, 1000)),
    },
    {
      id: "misses",
      title: "LLC misses",
      unit: "million/s",
      standsInFor: "mpki",
      ...perCore(names, ({ llcMisses }, { interval }) => ratio(llcMisses, interval.seconds, 1e-6)),
    },
  ];
}

const FREQUENCY: Chart = {
  id: "frequency",
  title: "Frequency",
  unit: "MHz",
  series: [{ label: "clock", ink: "total" }],
  read: ({ interval }) => [interval.whole.mhz],
};

export function importedCharts(names: readonly string[]): Chart[] {
  return [
    {
      id: "ways",
      title: "LLC allocation",
      unit: "ways",
      isStack: true,
      ...perCore(names, ({ llcWays }) => llcWays),
    },
    {
      id: "occupancy",
      title: "LLC occupancy",
      unit: "MiB",
      isStack: true,
      ...perCore(names, ({ occupancyBytes }) => ratio(occupancyBytes, MIB)),
    },
    ...speedCharts(names),
    {
      id: "traffic",
      title: "Memory traffic",
      unit: "GB/s",
      ...perCore(names, ({ memoryBytes }, { interval }) =>
        ratio(memoryBytes, interval.seconds, 1e-9),
      ),
    },
    FREQUENCY,
    {
      id: "power",
      title: "Power",
      unit: "W",
      series: [
        { label: "package", ink: "total" },
        { label: "memory", ink: "part" },
      ],
      read: ({
        interval: {
          seconds,
          whole: { joules, memoryJoules },
        },
      }) => [
        joules === memoryJoules ? undefined : ratio(joules, seconds),
        ratio(memoryJoules, seconds),
      ],
    },
  ];
}

export function simulatedCharts(
  names: readonly string[],
  machine: MachineDescription,
  promises: Pick<Portrait, "watts" | "covers">,
): Chart[] {
  const full = activeBytes(inForce(initialKnobs(machine)), machine);
  const levels = LEVELS.flatMap((level) => {
    const size = machine[level]?.size;
    return size ? { level, size, all: full[level] } : [];
  });
  return [
    ...allocationCharts(names, machine),
    ...speedCharts(names),
    ...coreCharts(names, machine),
    ...adaptationCharts(names),
    {
      id: "waiting",
      title: "Waiting at the barrier",
      unit: "% of the time",
      most: 100,
      ...ofEachCore(names, ({ barriers, cycles }) =>
        ratio(barriers && Math.min(cycles, barriers.idleCycles), cycles, 100),
      ),
    },
    {
      id: "active",
      title: "Active size",
      unit: "% powered",
      most: 100,
      series: levels.map(({ level, size }) => ({
        label:
          level.toUpperCase() +
          (machine.resizable?.includes(level) ? ` of ${formatSize(size)}` : ""),
        ink: level,
      })),
      read: ofSample((sample) => {
        const bytes = activeBytes(sample, machine);
        return levels.map(({ level, all }) => ratio(bytes[level], all, 100));
      }),
    },
    {
      id: "awake",
      title: "LLC awake",
      unit: "% of its lines",
      most: 100,
      series: [{ label: "LLC", ink: "llc" }],
      read: ofSample(({ awake }) => [ratio(awake, 1, 100)]),
    },
    { ...FREQUENCY, read: ofSample(({ mhz = machine.core.mhz }) => [mhz]) },
    {
      id: "temperature",
      title: "Temperature",
      unit: "°C",
      series: [{ label: "chip", ink: "total" }],
      read: ofSample(({ temperature }) => [temperature?.celsius]),
    },
    {
      id: "power",
      title: "Power",
      unit: "W",
      series: [
        { label: promises.covers === "chip" ? "chip" : "chip and memory", ink: "total" },
        { label: "caches", ink: "part" },
        { label: "budget", ink: "budget" },
      ],
      read: ofSample(({ energy, seconds }, { control }) => {
        const spared = promises.covers === "chip" ? joulesOf(energy?.parts?.memory) : 0;
        const budget = promises.watts === "reference" ? control?.account?.budget : promises.watts;
        return [
          ratio(energy && energy.joules - spared, seconds),
          ratio(energy?.cacheJoules, seconds),
          budget,
        ];
      }),
    },
  ];
}
