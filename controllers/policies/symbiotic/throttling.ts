import type * as z from "zod";
import { sum } from "../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import { thresholdedLookahead } from "../../allocators/auction.js";
import { type Ladder, type Rungs, topRungs } from "../multi-level/ladders.js";
import type { CoreLevels } from "../multi-level/level-counts.js";
import { llcGains, ucpPartition } from "../multi-level/peg-partition.js";
import { tLlc } from "./coop-llc-resizing.js";
import { cachePowerModel } from "./l1-resizing.js";
import { onRise, selectionParameters, selectWays } from "./way-selection.js";

export const throttlingParameters = selectionParameters.extend({ tLlc, onRise });

/** The private caches' share of the savings. With none at all, it is a half. */
export function privateWeight(privateSaving: number, llcSaving: number): number {
  const [mine, theirs] = [Math.max(0, privateSaving), Math.max(0, llcSaving)];
  return mine + theirs === 0 ? 0.5 : mine / (mine + theirs);
}

/** Weighted threshold throttling: each technique gets its threshold in the share that it would save. */
export interface Throttling {
  /** Tries each technique alone, at its whole threshold, and gives the private caches' weight. */
  weigh(cores: readonly CoreLevels[]): number;
  llcWays(cores: readonly CoreLevels[], weight: number): number[];
  sizes(cores: readonly CoreLevels[], weight: number, llcWays: readonly number[]): readonly Rungs[];
}

export function throttling(
  machine: MachineDescription,
  ladders: readonly Ladder[],
  parameters: z.output<typeof throttlingParameters>,
): Throttling {
  const modelOf = cachePowerModel(machine, ladders);
  const withFullL1s = (ways: readonly number[]): Rungs[] =>
    ways.map((own) => topRungs(ladders, own));
  const llcWays: Throttling["llcWays"] = (cores, weight) =>
    thresholdedLookahead(parameters.tLlc * (1 - weight))(llcGains(cores));
  const sizes: Throttling["sizes"] = (cores, weight, ways) => {
    const selection = {
      ...parameters,
      tPriv: parameters.tPriv * weight,
      models: cores.map(modelOf),
    };
    return selectWays(cores, withFullL1s(ways), selection);
  };
  const weigh: Throttling["weigh"] = (cores) => {
    const models = cores.map(modelOf);
    const watts = (at: readonly Rungs[]): number =>
      sum(models.map((model, i) => model.watts(at[i])));
    const ucp = ucpPartition(cores);
    const baseline = watts(withFullL1s(ucp));
    const llcAlone = withFullL1s(llcWays(cores, 0));
    return privateWeight(baseline - watts(sizes(cores, 1, ucp)), baseline - watts(llcAlone));
  };
  return { weigh, llcWays, sizes };
}
