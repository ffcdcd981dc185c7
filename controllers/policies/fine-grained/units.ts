import * as z from "zod";
import type { MachineDescription } from "../../../hw/contract/description.js";
import { geometryOf, linesOf } from "../../../hw/contract/geometry.js";
import { interpolate } from "../../allocators/hull.js";
import { peekahead } from "../../allocators/peekahead.js";
import { decay } from "../utility/by-shadow-hits.js";

/** Targets are whole units, of which the LLC has so many. */
export const UNITS = 256;

export const vantageParameters = z.object({
  array: z
    .enum(["zcache", "set-associative"])
    .default("zcache")
    .describe("A set-associative array is hashed, and weakens the guarantees"),
  unmanaged: z.number().min(0).max(0.5).default(0.05).describe("The share that is no core's"),
  decay: decay.default(0.5),
});

export function arraySettings(array: string): Record<string, string> {
  return { "llc.array": array, "llc.indexing": "xor" };
}

/** What each unit gains, by straight lines between the values at 0, 1, … ways. */
export function stretched(values: readonly number[], units = UNITS): number[] {
  const at = (unit: number): number => interpolate(values, (unit * (values.length - 1)) / units);
  return Array.from({ length: units }, (_, unit) => at(unit + 1) - at(unit));
}

/** Lookahead over the managed units, given each core's hits with 0, 1, … ways. */
export function shareUnits(values: readonly (readonly number[])[], unmanaged: number): number[] {
  const gains = values.map((curve) => stretched(curve));
  return peekahead(gains, { ways: Math.round(UNITS * (1 - unmanaged)) });
}

export function linesIn(units: number, { llc, line }: MachineDescription): number {
  return Math.floor((units * linesOf(geometryOf(llc, line))) / UNITS);
}
