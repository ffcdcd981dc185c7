import { aggregated } from "../../../../controllers/predictors/aggregated-rd.js";
import { merged, type ReuseHistogram } from "../../../../controllers/predictors/histogram.js";
import { sum } from "../../../../hw/contract/counts.js";
import type { CacheDescription } from "../../../../hw/contract/description.js";
import { memoryCycles } from "../../../../hw/contract/latency.js";
import { InputError } from "../../../base/errors.js";
import { DATA_LEVELS, type DataLevel } from "../../../inputs/profiles/profile.js";
import type { Result } from "../../../runs/result.js";
import type { Request } from "../../../setup/request.js";
import { planMix } from "../../profiles/plan.js";
import type { Question } from "../definition/model.js";
import type { Profiled } from "../definition/profiled.js";

export interface DataCache {
  readonly id: DataLevel;
  readonly cache: CacheDescription;
  /** How many of it the chip has. */
  readonly copies: number;
  /** Of all programs' references, as this level would see them with none above it. */
  readonly reuse: ReuseHistogram;
  /** The latency of the level below. */
  readonly penalty: number;
}

/** The levels that the programs' data goes through. In the LLC, programs take equal time for an instruction. */
export function dataCachesOf({ machine, programs }: Profiled): DataCache[] {
  if (new Set(programs.map(({ filtered }) => filtered)).size > 1) {
    throw new InputError(
      "cache-filtered traces skip the private levels, so this model cannot mix them with others",
    );
  }
  const caches = DATA_LEVELS.flatMap((id) => {
    const cache = machine[id];
    return cache && (id === "llc" || !programs[0].filtered) ? { id, cache } : [];
  });
  const own = merged(programs.map((program) => program.private ?? program.reuse));
  const shared = merged(
    aggregated(
      programs.map(({ reuse, instructions, threads }) => ({
        ...reuse,
        cycles: instructions / threads,
      })),
    ),
  );
  return caches.map(({ id, cache }, i) => ({
    id,
    cache,
    copies: id === "llc" ? 1 : sum(programs.map(({ threads }) => threads)),
    reuse: id === "llc" ? shared : own,
    penalty: caches[i + 1]?.cache.latency ?? memoryCycles(machine),
  }));
}

/** Simulates the mix with other sizes, each rounded to whole sets of the machine's ways, or of fewer. */
export async function simulatedWith(
  { request, execute }: Question,
  { machine }: Pick<Profiled, "machine">,
  sizes: Partial<Record<DataLevel, number>>,
): Promise<Result> {
  const settings = DATA_LEVELS.flatMap((id) => {
    const [bytes, cache] = [sizes[id], machine[id]];
    if (bytes === undefined || !cache) return [];
    const ways = Math.max(1, Math.min(cache.ways, Math.floor(bytes / machine.line)));
    const size = Math.max(1, Math.round(bytes / ways / machine.line)) * ways * machine.line;
    return Object.entries({ size, ways }).map(([key, value]) => ({
      path: `${id}.${key}`,
      value,
      origin: "the model",
    }));
  });
  const resized: Request = { ...request, settings: [...request.settings, ...settings] };
  return (await execute(await planMix(resized))).result;
}

export function missesAt({ cores }: Result, level: DataLevel): number {
  return sum(cores.map((core) => core[level]?.misses ?? 0));
}
