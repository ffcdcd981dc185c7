// The chip as one body, with a heat capacity and a thermal resistance to its surroundings.
import type { MachineDescription } from "./description.js";

type Thermal = MachineDescription["thermal"];

/** The share of the way to the steady temperature that is still to go after some time. */
function remaining({ timeConstantMs }: Thermal, seconds: number): number {
  return Math.exp((-1000 * seconds) / timeConstantMs);
}

export function celsiusAfter(
  thermal: Thermal,
  celsius: number,
  watts: number,
  seconds: number,
): number {
  const steady = thermal.ambientCelsius + thermal.kelvinPerWatt * watts;
  return steady + (celsius - steady) * remaining(thermal, seconds);
}

/** The steady power that takes the chip from one temperature to another in some time. */
export function wattsToReach(thermal: Thermal, from: number, to: number, seconds: number): number {
  const left = remaining(thermal, seconds);
  return ((to - from * left) / (1 - left) - thermal.ambientCelsius) / thermal.kelvinPerWatt;
}
