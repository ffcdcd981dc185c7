import type { MachineDescription } from "../../../hw/contract/description.js";
import { heatLeakage, voltageRatio } from "../../../hw/contract/energy.js";
import { type CpiLine, cpiAt } from "./cpi-model.js";
import type { NominalPower } from "./power-predictor.js";

/** Sen and Wood's equations 8, 7, 6 and 3. */
export const BUDGETS = ["system", "on-chip", "on-chip-uncorrected", "basic"] as const;
export type Budget = (typeof BUDGETS)[number];

/** A cache shape, as predicted at the nominal frequency. */
export interface Prediction {
  readonly power: NominalPower;
  readonly line: CpiLine;
  readonly missRate: number;
}

export function wattsAt(
  machine: MachineDescription,
  budget: Budget,
  { power, line, missRate }: Prediction,
  mhz: number,
): number {
  const boost = mhz / machine.core.mhz;
  const voltage = voltageRatio(machine, mhz);
  const dynamic = power.chipDynamic * voltage ** 2 * boost;
  if (budget === "basic") return power.chipStatic + dynamic;
  const leakage = power.chipStatic * (voltage + heatLeakage(machine, mhz));
  if (budget === "on-chip-uncorrected") return leakage + dynamic;
  // Memory does not speed up, so activity rises by less than the frequency.
  const stretch = cpiAt(line, missRate, boost) / cpiAt(line, missRate, 1);
  const chip = leakage + dynamic / stretch;
  if (budget === "on-chip") return chip;
  return chip + power.memoryBackground + (power.memoryActive * boost) / stretch;
}

/** Instructions per second. */
export function throughputAt(
  { core }: MachineDescription,
  { line, missRate }: Omit<Prediction, "power">,
  mhz: number,
): number {
  return (mhz * 1e6) / cpiAt(line, missRate, mhz / core.mhz);
}

/** Of these rising frequencies, the last before the first that is over budget. */
export function highestFitting(
  steps: readonly number[],
  wattsOf: (mhz: number) => number,
  watts: number,
): number | undefined {
  const over = steps.findIndex((mhz) => wattsOf(mhz) > watts);
  return steps[(over < 0 ? steps.length : over) - 1];
}
