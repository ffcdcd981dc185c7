import type { MachineDescription } from "./description.js";
import { waysPerBank } from "./schemes.js";

/**
 * The cores lie in a line, a hop apart, each at its Local bank, which has its number. The Center
 * banks, numbered on from there, are spread along the line, and at least a hop from any core.
 */
export function hopsToBank(machine: MachineDescription, core: number, bank: number): number {
  const { cores, llc } = machine;
  if (bank < cores) return Math.abs(bank - core);
  const centers = llc.ways / waysPerBank(machine) - cores;
  return Math.max(1, Math.abs(Math.floor(((bank - cores) * cores) / centers) - core));
}
