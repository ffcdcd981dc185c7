import { toDigits } from "../../../base/settings/quantities.js";
import type { Section } from "./section.js";

/** ChampSim's DRAM as our `memory` settings. `returnNs` is the way from its bus back to the LLC's answer. */
export function memoryOf(dram: Section, line: number, returnNs: number): object {
  // Older files give the data rate under the name of the frequency.
  const rate = dram.positive("frequency", dram.positive("data_rate", 3200));
  const ns = (key: string, usual: number): number => (dram.number(key, usual) * 2000) / rate;
  const [activateNs, prechargeNs, rowNs] = [ns("tRCD", 24), ns("tRP", 24), ns("tRAS", 52)];
  const width = dram.positive("channel_width", 8);
  const channels = dram.positive("channels", 1);
  const banksPerRank = dram.positive("bankgroups", 8) * dram.positive("banks", 4);
  const columns = dram.positive("bank_columns", 8 * dram.number("columns", 128));
  const rows = dram.positive("bank_rows", dram.number("rows", 65_536));
  const gigabits = (8 * rows * columns * banksPerRank) / 2 ** 30;
  const burstNs = (1000 * line) / (rate * width);
  const refreshes = dram.positive("refreshes_per_period", 8192);
  const settings = {
    latencyNs: prechargeNs + activateNs + ns("tCAS", 24) + burstNs + returnNs,
    gbPerSecond: (channels * rate * width) / 1000,
    banks: channels * dram.positive("ranks", 1) * banksPerRank,
    rowBytes: columns * width,
    activateNs,
    prechargeNs,
    // ChampSim derives a refresh and a turnaround from tRAS.
    refreshNs: Math.sqrt(gigabits) * rowNs,
    refreshIntervalNs: (1e6 * dram.positive("refresh_period", 32)) / refreshes,
    turnaroundNs: rowNs,
    writeQueue: channels * dram.positive("wq_size", 64),
  };
  return Object.fromEntries(Object.entries(settings).map(([key, n]) => [key, toDigits(n, 9)]));
}
