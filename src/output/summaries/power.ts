import { sum } from "../../../hw/contract/counts.js";
import type { Level } from "../../../hw/contract/description.js";
import { ENERGY_PARTS, joulesOf } from "../../../hw/contract/energy.js";
import type { EnergyPart } from "../../../hw/contract/sample.js";
import { formatRoughSize, formatSi } from "../../base/settings/quantities.js";
import type { Outcome } from "../../runs/outcome.js";
import type { Result } from "../../runs/result.js";
import type { Job } from "../../setup/job.js";
import { sparkline } from "../terminal/sparkline.js";
import { definitions, table } from "../terminal/table.js";

/** The powered capacity of each level that the policy can resize, and a frequency that it moved. */
export function settingLines({ machine }: Job, { result, timeline }: Outcome): string[] {
  const capacity = (level: Level): [string, string] => {
    const full = (machine[level]?.size ?? 0) * (level === "llc" ? 1 : machine.cores);
    const chart = sparkline(
      timeline.map(({ activeBytes }) => activeBytes[level] ?? 0),
      full,
    );
    const mean = formatRoughSize(result.activeBytes[level] ?? 0);
    return [`active ${level.toUpperCase()}`, `${chart}  mean ${mean} of ${formatRoughSize(full)}`];
  };
  const rows = (machine.resizable ?? []).map(capacity);
  const frequencies = timeline.map(({ mhz }) => mhz);
  // Cores with clocks of their own have a table instead.
  if (result.mhz !== machine.core.mhz && result.cores[0].mhz === undefined) {
    // From the lowest, since a few per cent would not show from 0.
    const [least, most] = [Math.min, Math.max].map((pick) =>
      pick(machine.core.mhz, ...frequencies),
    );
    const chart = sparkline(
      frequencies.map((mhz) => mhz - least),
      most - least || 1,
    );
    rows.push([
      "frequency",
      `${chart}  mean ${result.mhz.toFixed(0)} MHz, from ${least} to ${most}`,
    ]);
  }
  if (result.peakCelsius !== undefined)
    rows.push(["temperature", `at most ${result.peakCelsius.toFixed(1)} °C`]);
  return definitions(rows);
}

export function energyTable({ energy, seconds }: Result): string[] {
  const rows = ENERGY_PARTS.flatMap((name) => {
    const part = energy.parts[name];
    return part ? { name: name.startsWith("l") ? name.toUpperCase() : name, ...part } : [];
  });
  const total = (key: keyof EnergyPart): number => sum(rows.map((row) => row[key]));
  const whole = { staticJoules: total("staticJoules"), dynamicJoules: total("dynamicJoules") };
  return table(
    [
      { title: "energy", alignLeft: true, cell: ({ name }) => name },
      { title: "static", cell: ({ staticJoules }) => formatSi(staticJoules, "J") },
      { title: "dynamic", cell: ({ dynamicJoules }) => formatSi(dynamicJoules, "J") },
      { title: "mean power", cell: (part) => formatSi(joulesOf(part) / seconds, "W") },
    ],
    [...rows, { name: "total", ...whole }],
  );
}
