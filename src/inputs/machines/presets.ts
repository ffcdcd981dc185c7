import { ChampsimMachine, STOCK_CONFIG } from "./champsim/config.js";

export interface Preset {
  readonly id: string;
  readonly summary: string;
  /** What it changes in the default machine, as a machine file would. */
  settings(cores: number): object;
}

/** Kotera charges write-backs but no gating time, gates ways at random, and gives no energies. */
const KOTERA = {
  l2: "none",
  gating: { pick: "random", walkCycles: 0 },
  energy: { llc: { fixedDynamic: 0 } },
};

const CHOI_CORE = {
  core: { width: 2, rob: 64, mhz: 2000 },
  l1i: { ways: 2, latency: 1 },
  memory: { latencyNs: 140, gbPerSecond: 6.4 },
};

export const presets: readonly Preset[] = [
  {
    id: "default",
    summary: "32 KiB L1s and a 256 KiB L2 per core, and a shared 2 MiB, 16-way LLC",
    settings: () => ({}),
  },
  {
    id: "llc-only",
    summary: "The default machine with no private caches: every reference goes to the LLC",
    settings: () => ({ l1i: "none", l1d: "none", l2: "none" }),
  },
  {
    id: "champsim",
    summary:
      "ChampSim's stock machine: 4 GHz, a bimodal predictor, TLBs, scattered pages and DRAM rows",
    settings: () => new ChampsimMachine(STOCK_CONFIG, "champsim", 1).settings,
  },
  {
    id: "kotera",
    summary: "Kotera's shared cache: 8-wide cores at 1 GHz, 2-way L1s, and a 1 MiB, 32-way LLC",
    settings: () => ({
      ...KOTERA,
      core: { width: 8, rob: 64, mhz: 1000 },
      l1i: { ways: 2, latency: 1 },
      l1d: { ways: 2, latency: 1 },
      llc: { size: "1MiB", ways: 32, latency: 14, wakeCycles: 0 },
    }),
  },
  {
    id: "kotera-private",
    summary: "Kotera's private caches: a window of 16, 64 KiB, 32-way L1s, and the same LLC",
    settings: () => ({
      ...KOTERA,
      core: { rob: 16, mhz: 1000 },
      l1i: { size: "64KiB", ways: 32, latency: 2, wakeCycles: 0 },
      l1d: { size: "64KiB", ways: 32, latency: 2, wakeCycles: 0 },
      llc: { size: "1MiB", ways: 32, latency: 12, wakeCycles: 0 },
      memory: { latencyNs: 80 },
    }),
  },
  {
    id: "wu-yeung",
    summary: "Wu and Yeung's tiles: 1-wide cores, 8 KiB L1s, 64 KiB L2s, and a 4 MiB, 32-way LLC",
    settings: () => ({
      core: { width: 1, rob: 1 },
      l1i: { size: "8KiB", ways: 4, latency: 1 },
      l1d: { size: "8KiB", ways: 4, latency: 1 },
      l2: { size: "64KiB", latency: 4 },
      llc: { size: "4MiB", ways: 32, latency: 10 },
    }),
  },
  {
    id: "choi",
    summary: "Choi's three levels: 2-wide cores, and 2 MiB and 4 ways of LLC for each",
    settings: (cores) => ({
      ...CHOI_CORE,
      l1d: { wakeCycles: 2 },
      l2: { latency: 7, wakeCycles: 4 },
      llc: { size: `${2 * cores}MiB`, ways: 4 * cores, latency: 19, wakeCycles: 7 },
      umon: { sets: 256 },
      energy: { llc: { accessNj: 4.38, fillNj: 6.6, fixedDynamic: 1 } },
    }),
  },
  {
    id: "choi-yeung",
    summary: "Choi and Yeung's two levels: 2-wide cores, and 1 MiB and 8 ways of LLC for each",
    settings: (cores) => ({
      ...CHOI_CORE,
      l2: "none",
      llc: {
        size: `${cores}MiB`,
        ways: 8 * cores,
        latency: cores <= 2 ? 13 : cores <= 4 ? 15 : 17,
      },
      umon: { sets: 64 },
      energy: { llc: { accessNj: 4.38, fillNj: 6.6 } },
    }),
  },
  {
    id: "sen-wood",
    summary: "Sen and Wood's server: a 32 MiB, 32-way PLRU LLC, and 2132 to 2665 MHz",
    settings: () => ({
      core: { mhz: 2132 },
      l1i: { ways: 4, latency: 2 },
      l1d: { ways: 4, latency: 2 },
      l2: { latency: 6, replacement: "plru" },
      llc: { size: "32MiB", ways: 32, latency: 14, replacement: "plru", indexing: "xor" },
      memory: { latencyNs: 75, gbPerSecond: 8.53 },
      dvfs: { mhz: Array.from({ length: 42 }, (_, step) => 2132 + 13 * step) },
      // They give no watts, but 22% as the LLC's least share of the chip's power. It has that
      // here when their eight cores run at full speed, before any data access.
      energy: { llc: { leakageMw: 9700 } },
    }),
  },
  {
    id: "moreto",
    summary:
      "Moretó's chip: 8-wide cores with a window of 256, a 1 MiB LLC, and 300 cycles to memory",
    settings: () => ({
      core: { width: 8, rob: 256, mshrs: 32 },
      ...twoLevels({ size: "16KiB", ways: 4, latency: 1 }),
      llc: { size: "1MiB", latency: 15 },
      memory: { latencyNs: 150 },
    }),
  },
  {
    id: "mahrom",
    summary: "Mahrom's embedded chip: in-order cores, 16 B lines, and a 512 KiB, 32-way LLC",
    settings: () => ({
      line: 16,
      core: { width: 1, rob: 1, mshrs: 1, mhz: 392 },
      ...twoLevels({ size: "4KiB", ways: 4, latency: 1 }),
      llc: { size: "512KiB", ways: 32, latency: 15 },
      memory: { latencyNs: 765 },
    }),
  },
  {
    id: "kaseridis",
    summary:
      "Kaseridis, Iqbal and John's chip: 4 GHz, 64 KiB L1s, a 4 MiB LLC with a stride prefetcher, and 16 GB/s",
    settings: () => ({
      core: { mhz: 4000 },
      ...twoLevels({ size: "64KiB", ways: 2, latency: 3 }),
      llc: { size: "4MiB", latency: 12, prefetcher: "stream" },
      memory: { gbPerSecond: 16 },
    }),
  },
  {
    id: "banked",
    summary:
      "Kaseridis, Stuecheli and John's chip: two 1 MiB, 8-way banks for each core, 10 to 70 cycles away",
    settings: (cores) => ({
      core: { mhz: 4000 },
      ...twoLevels({ size: "64KiB", ways: 2, latency: 3 }),
      // A cache that knows no banks has the mean distance between two of their eight cores.
      llc: { size: `${2 * cores}MiB`, ways: 16 * cores, latency: 33 },
      banks: { near: 10, far: 70 },
      memory: { latencyNs: 65, gbPerSecond: 64 },
    }),
  },
];

function twoLevels(l1: object): object {
  return { l1i: l1, l1d: l1, l2: "none" };
}
