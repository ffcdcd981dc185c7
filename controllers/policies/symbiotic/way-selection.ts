import * as z from "zod";
import { sum } from "../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import type { Promises } from "../../definition/promises.js";
import type { Rungs } from "../multi-level/ladders.js";
import type { CoreLevels } from "../multi-level/level-counts.js";
import type { CoreModel } from "../multi-level/peg-model.js";

export const CHOI_AND_YEUNG = "Choi and Yeung, Symbiotic Cache Resizing for CMPs with Shared LLC";

export const selectionParameters = z.object({
  tPriv: z
    .number()
    .min(0)
    .default(0.02)
    .describe("The traffic that smaller L1Ds may add, as a share"),
  strict: z.boolean().default(false).describe("Whether the last step must stay within that, too"),
});

export const onRise = z
  .enum(["veto", "stop"])
  .default("veto")
  .describe("A step that raises power: refuse it and go on without that core, or keep it and stop");

export interface Selection extends z.output<typeof selectionParameters> {
  /** With these, a step is checked for the power of its core's caches. */
  readonly models?: readonly CoreModel[];
  readonly onRise?: z.output<typeof onRise>;
}

/** A core's next way, and the misses that losing it would add. */
interface Offer {
  readonly core: number;
  readonly accesses: number;
  readonly cost: number;
  readonly score: number;
}

function better(a: Offer | undefined, b: Offer | undefined): Offer | undefined {
  if (!a || !b) return a ?? b;
  return b.score > a.score || (b.score === a.score && b.accesses > a.accesses) ? b : a;
}

/**
 * Prioritised way selection. From full L1Ds, the core with the most accesses for each miss that it
 * would add loses a way, until the added misses reach a share of all that leave the L1Ds.
 */
export function selectWays(
  cores: readonly CoreLevels[],
  full: readonly Rungs[],
  { tPriv, strict, models, onRise: remedy }: Selection,
): readonly Rungs[] {
  const sizes = [...full];
  const offerOf = (core: number): Offer | undefined => {
    const [[l1d], [rung]] = [cores[core], sizes[core]];
    if (!l1d || rung === 0) return undefined;
    const { accesses, misses } = l1d;
    const cost = misses[rung - 1] - misses[rung];
    return { core, accesses, cost, score: cost > 0 ? accesses / cost : Infinity };
  };
  const offers = cores.map((_, core) => offerOf(core));
  const allowance = tPriv * sum(cores.map(([l1d]) => l1d?.misses.at(-1) ?? 0));
  for (let added = 0; added < allowance; ) {
    const best = offers.reduce(better);
    if (!best) break;
    const { core, cost } = best;
    if (strict && added + cost >= allowance) break;
    const smaller = sizes[core].with(0, sizes[core][0] - 1);
    const raisesPower = models && models[core].watts(smaller) > models[core].watts(sizes[core]);
    if (raisesPower && remedy === "veto") {
      offers[core] = undefined;
      continue;
    }
    sizes[core] = smaller;
    offers[core] = offerOf(core);
    added += cost;
    if (raisesPower) break;
  }
  return sizes;
}

export function withoutL1d({ l1d }: MachineDescription): string | undefined {
  return l1d ? undefined : "it resizes the L1D, which the machine lacks. Set l1d.size";
}

/** These promises hold with the power veto and without it. */
export const SELECTION_PROMISES: Promises = {
  keeps: ["legal", "deterministic"],
  breaks: {
    settles: "Two cores take turns to give up a way, since the one that has it is faster.",
    recovers: "Which core keeps a way depends on which had it first.",
    noise: "The last way of the allowance goes back and forth between like cores.",
    delay: "As without the delay, with twice the period.",
  },
  howOften: { settles: "rarely", recovers: "rarely", delay: "rarely" },
};
