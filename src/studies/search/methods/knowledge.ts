import type { Rungs } from "../../../../controllers/policies/multi-level/ladders.js";
import {
  type CoreLevels,
  countsOf,
} from "../../../../controllers/policies/multi-level/level-counts.js";
import {
  type CoreModel,
  pegModel,
} from "../../../../controllers/policies/multi-level/peg-model.js";
import { ucpPartition } from "../../../../controllers/policies/multi-level/peg-partition.js";
import type { Result } from "../../../runs/result.js";
import type { Search } from "../trials/method.js";
import type { Configuration, Space } from "../trials/space.js";

type Tools = Pick<Search, "space" | "trials">;

/** Each core's way counters over a whole run. */
export async function countsAt(
  { space, trials }: Tools,
  configuration: Configuration,
): Promise<readonly CoreLevels[]> {
  const { cores, seconds } = await trials.counters(configuration);
  return cores.map((core) => countsOf(space.machine, space.ladders, core, seconds));
}

/** Full private caches, and a free LLC split as UCP would split it for the whole run. */
export async function ucpConfiguration(tools: Tools): Promise<Configuration> {
  const { space } = tools;
  if (!space.isPartitioned) return space.full;
  return space.withLlc(space.full, ucpPartition(await countsAt(tools, space.full)));
}

export async function predictedModels(tools: Tools, at: Configuration): Promise<CoreModel[]> {
  const { machine, ladders } = tools.space;
  return (await countsAt(tools, at)).map(pegModel(machine, ladders));
}

/** Models that answer from each core's runs alone, at the sizes listed for it. */
export function measuredModels(
  { space, trials }: Tools,
  wanted: readonly (readonly Rungs[])[],
): Promise<CoreModel[]> {
  return Promise.all(
    wanted.map(async (list, core): Promise<CoreModel> => {
      const runs = await Promise.all(list.map((rungs) => trials.alone(core, rungs)));
      const keys = list.map(String);
      const runAt = (rungs: Rungs): Result => runs[keys.indexOf(String(rungs))];
      return {
        amat: (rungs) => measuredAmat(space, runAt(rungs)),
        watts: (rungs) => runAt(rungs).energy.watts,
        speed: (rungs) => runAt(rungs).cores[0].ipc,
      };
    }),
  );
}

/** The model's AMAT, from the real misses of a run of one core. */
export function measuredAmat(
  { machine, ladders }: Space,
  { cores: [core], seconds }: Result,
): number {
  const oneSize = ladders.map(({ level, sizes }) => ({ level, sizes: sizes.slice(-1) }));
  return pegModel(
    machine,
    oneSize,
  )(countsOf(machine, oneSize, core, seconds)).amat(oneSize.map(() => 0));
}
