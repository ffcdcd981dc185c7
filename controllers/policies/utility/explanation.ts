import { sum } from "../../../hw/contract/counts.js";
import type { Step } from "../../definition/policy.js";
import { about, sentence, waysText } from "../../definition/reasons.js";
import type { Histograms } from "../../signals/umon-hits.js";
import type { Allocated } from "../../statecharts/allocating.js";

export type Repartition = Step<Histograms, Allocated<readonly number[]>>;

/** Why ways moved or stayed, by the hits at each stack position. `unit` names those hits. */
export function utilityReason({ signal: hits, context }: Repartition, unit: string): string {
  const { setting: after, previous: before } = context;
  const moves = after.map((ways, core) => {
    const [least, most] = [Math.min(ways, before[core]), Math.max(ways, before[core])];
    const worth = sum(hits[core].slice(least, most));
    const isGain = ways > before[core];
    const why =
      isGain && worth === 0 ? "that no core has a use for" : `worth ${about(worth)} ${unit}`;
    return (
      most > least && `core ${core} ${isGain ? "gains" : "loses"} ${waysText(most - least)} ${why}`
    );
  });
  const next = after.map((ways, core) => hits[core][ways] ?? 0);
  const best = Math.max(...next);
  const unmoved =
    best === 0
      ? `No way moves: one more would bring no core any ${unit}.`
      : `No way moves: the allocator finds no better split. One more way would be worth most to core ${next.indexOf(best)}, at ${about(best)} ${unit}.`;
  return sentence(moves, unmoved);
}

/** The misses that only more ways would turn into hits. Those that no way saves play no part in a split. */
export function savableMisses(hits: Histograms): number[][] {
  return hits.map((own) => own.map((_, position) => sum(own.slice(position + 1))));
}
