import type { Explanation, Step } from "../../definition/policy.js";
import { about, sentence } from "../../definition/reasons.js";
import type { Requirements } from "./adapting.js";

export type AdaptingStep = Step<
  Requirements,
  Readonly<Record<"owned" | "active", readonly number[]>>
>;

/** `names` are those of the caches, or of the cores that share one. */
export function explainAdapting(
  { signal, context, previous: { context: before } }: AdaptingStep,
  names: readonly string[],
  { t1, t2 }: { readonly t1: number; readonly t2: number },
): Explanation {
  const clauses = names.map((name, unit) => {
    const need = signal[unit];
    if (need === undefined) return undefined;
    const traded = context.owned[unit] - before.owned[unit];
    const grown = context.active[unit] - before.active[unit];
    const standing =
      need > t2 ? `above t2 (${t2})` : need < t1 ? `below t1 (${t1})` : "between t1 and t2";
    const deed =
      traded !== 0
        ? `${traded > 0 ? "takes" : "gives up"} a way in a trade`
        : grown !== 0
          ? `${grown > 0 ? "wakes" : "gates"} a way`
          : need < t1 || need > t2
            ? "stays, as its filter has not agreed yet or it is at its limit"
            : "stays";
    return `${name} has D = ${about(need)}, ${standing}, and ${deed}`;
  });
  return { reason: sentence(clauses), values: { D: signal, "Ways on": context.active } };
}
