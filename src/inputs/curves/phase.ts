import * as z from "zod";
import { InputError } from "../../base/errors.js";
import { flatten, readSettings } from "../../base/settings/settings.js";

const perKilo = z.number().min(0).max(1e6);

function byWays(value: z.ZodNumber): z.ZodArray<z.ZodNumber> {
  return z.array(value).min(1);
}

/** How a program behaves for a while. A list has a value for 1, 2, … ways, and is flat after its last. */
export const phaseSchema = z.object({
  instructions: z.int().min(1).optional().describe("How long it lasts; by default for ever"),
  epochs: z.int().min(1).optional().describe("The same in epochs"),
  cpi: z.number().min(0.01).max(1e4).default(1).describe("When every access hits in the L1s"),
  mlp: z.number().min(1).max(1024).default(1).describe("Misses that overlap"),
  dirty: z.number().min(0).max(1).default(0).describe("Write-backs for each data miss"),
  apki: perKilo.describe(
    "Data accesses in 1,000 instructions, at the first level that has a curve",
  ),
  l1i: byWays(perKilo).optional().describe("Misses in 1,000 instructions"),
  l1d: byWays(perKilo).optional().describe("Likewise"),
  l2: byWays(perKilo).optional().describe("Likewise"),
  llc: byWays(perKilo).describe("Likewise, with the LLC to itself"),
  ipc: byWays(z.number().min(1e-4).max(100))
    .optional()
    .describe("By LLC ways, as measured, in place of what `cpi` and the misses give"),
  memoryBound: byWays(z.number().min(0).max(1))
    .optional()
    .describe("With `ipc`: the share of the cycles that wait for memory"),
});

export interface CurvePhase extends z.output<typeof phaseSchema> {
  /** For a phase that `--what-if` makes from a log: the wait for the memory channel that its `ipc` includes. */
  readonly waitNs?: number;
}

/** One phase or several, with any field left out that has a default. */
export type Curves = z.input<typeof phaseSchema> | readonly z.input<typeof phaseSchema>[];

export function readPhase(
  given: object,
  originOf: (keys: readonly string[]) => string,
): CurvePhase {
  const settings = flatten(given, originOf);
  const lacking = ["apki", "llc"].find((key) => !settings.some(({ path }) => path === key));
  if (lacking) throw new InputError(`${originOf([])}: a phase of curves needs ${lacking}`);
  const phase = readSettings(phaseSchema, settings);
  if (phase.instructions && phase.epochs) {
    throw new InputError(`${originOf([])}: a phase lasts for instructions or for epochs, not both`);
  }
  if (phase.memoryBound && !phase.ipc) {
    throw new InputError(`${originOf([])}: memoryBound needs ipc beside it`);
  }
  return phase;
}

/** A program with no private curve is like a cache-filtered trace: it goes straight to the LLC. */
export function hasPrivateCurves(phases: readonly CurvePhase[]): boolean {
  return phases.some(({ l1i, l1d, l2 }) => l1i ?? l1d ?? l2);
}

/** A curve's value between its points. `atZero` is its value with no cache at all. */
export function valueAt(curve: readonly number[], ways: number, atZero = curve[0]): number {
  const below = Math.floor(ways);
  if (below >= curve.length) return curve[curve.length - 1];
  const from = below === 0 ? atZero : curve[below - 1];
  return from + (curve[below] - from) * (ways - below);
}

/** Measured curves rise here and there. An LRU stack cannot, so monitors see the lowest so far. */
export function neverRising(curve: readonly number[]): number[] {
  let least = Number.POSITIVE_INFINITY;
  return curve.map((value) => {
    least = Math.min(least, value);
    return least;
  });
}
