import * as z from "zod";
import { InputError } from "../base/errors.js";
import { PLANT_PREFIX } from "../base/settings/prefixes.js";
import { readSettings, type Setting } from "../base/settings/settings.js";
import { FAULT_SYNTAX, parseFault } from "./faults.js";
import type { PlantName } from "./plant.js";

const epochs = z.int().min(0).max(1000).default(0);

export const plantSchema = z.object({
  noise: z
    .number()
    .min(0)
    .max(1)
    .default(0)
    .describe("The most by which a count that the controller sees is off, as a share"),
  delay: epochs.describe("Epochs by which commands take effect late"),
  faults: z
    .array(z.string().refine(parseFault, FAULT_SYNTAX))
    .default([])
    .describe("Counters that fail, such as stuck:monitors/1@5-7"),
  refill: epochs.describe("Curves only: epochs until added capacity has filled"),
  gap: z
    .number()
    .min(0)
    .lt(1)
    .default(0)
    .describe("Curves only: the share of capacity that shadow tags count on and the caches lack"),
  pace: z
    .enum(["free", "even"])
    .default("free")
    .describe(
      "Curves only: whether each core runs at its own speed, or all run the same instructions",
    ),
});

export type PlantSettings = z.output<typeof plantSchema>;

export const UNDISTURBED: PlantSettings = plantSchema.parse({});

const CURVES_ONLY = ["refill", "gap", "pace"] as const;

export function readPlantSettings(
  given: readonly Setting[],
  { cores, on }: { readonly cores: number; readonly on: PlantName },
): PlantSettings | undefined {
  if (given.length === 0) return undefined;
  const plant = readSettings(plantSchema, given, PLANT_PREFIX);
  const stray = CURVES_ONLY.find((name) => plant[name] !== UNDISTURBED[name]);
  if (stray && on !== "curves") {
    throw new InputError(
      `${PLANT_PREFIX}${stray} is set, but only curves have it, and the cores run traces or workloads`,
    );
  }
  const beyond = plant.faults.find((text) => (parseFault(text)?.core ?? 0) >= cores);
  if (beyond) {
    throw new InputError(`the fault ${beyond} names a core beyond the last, which is ${cores - 1}`);
  }
  return plant;
}
