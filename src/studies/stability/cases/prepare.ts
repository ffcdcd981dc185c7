import * as z from "zod";
import { PROPERTY_NAMES, type PropertyName } from "../../../../controllers/definition/promises.js";
import { InputError } from "../../../base/errors.js";
import { readSettings, type Setting } from "../../../base/settings/settings.js";
import { PLANTS } from "../../../loop/plant.js";
import { readCurves } from "../../../setup/curves-file.js";
import { namesIn, programNamed } from "../../../setup/measured-mix.js";
import { optionsSchema } from "../../../setup/options.js";
import { loadPolicy, type PolicySource } from "../../../setup/policies/load.js";
import { parseName } from "../../../setup/policies/names.js";
import type { Request } from "../../../setup/request.js";
import { readTolerances } from "../../../setup/tolerances.js";
import { Bench } from "../observation/bench.js";
import { boundsOf } from "../observation/bounds.js";
import { properties } from "../properties/catalogue.js";
import type { Draw } from "./draw.js";
import { TestMachines } from "./test-machines.js";

/** The flags of `check` that are plain values. */
export const checkOptionsSchema = z.object({
  property: z
    .array(z.enum(PROPERTY_NAMES))
    .min(1)
    .default([...PROPERTY_NAMES]),
  runs: z.int().min(1).max(100_000).optional(),
  seed: optionsSchema.shape.seed,
  plant: z.enum(PLANTS).optional(),
});

/** A run of the simulated machine costs several times one of the curves. */
export const DEFAULT_RUNS = { curves: 20, machine: 10 } as const;

export interface CheckRequest extends Request {
  readonly policy: PolicySource;
  /** What `checkOptionsSchema` lists. */
  readonly check: readonly Setting[];
}

/** All that the properties of one check share. */
export interface Prepared {
  readonly bench: Bench;
  readonly machines: TestMachines;
  readonly draw: Draw;
  readonly names: readonly PropertyName[];
}

export async function prepare(asked: CheckRequest, signal?: AbortSignal): Promise<Prepared> {
  const { property, runs, seed, plant } = readSettings(checkOptionsSchema, asked.check);
  const { source, parameters } = parseName(asked.policy);
  const settings = [...asked.settings, ...parameters];
  const tolerances = readTolerances(settings);
  const bench = new Bench(await loadPolicy(source), tolerances, signal);

  const { curves, cores, machine, options } = asked;
  if (cores && curves === undefined) {
    throw new InputError("check makes its own workloads. It takes --workload only with --curves");
  }
  const measured = curves === undefined ? curves : await readCurves(curves, asked);
  const mix = measured && namesIn(cores, measured);
  if (measured) for (const name of mix ?? []) programNamed(name, measured);
  const machines = await TestMachines.build(
    bench.policy,
    { machine, settings, options },
    plant,
    measured,
  );
  const pool = measured && [...new Set(mix ?? measured.programs.keys())];
  const draw = {
    runs: runs ?? DEFAULT_RUNS[machines.plant],
    seed,
    allowed: machines.coreCounts,
    measured: pool,
    mix,
  };
  return { bench, machines, draw, names: PROPERTY_NAMES.filter((name) => property.includes(name)) };
}

export function whyNot({ bench, machines }: Prepared, name: PropertyName): string | undefined {
  return properties[name].whyNot?.(boundsOf(bench, machines.setupOn(machines.coreCounts[0])));
}
