import * as z from "zod";

export const filterParameters = z.object({
  bits: z.int().min(0).max(6).default(3).describe("Of each state machine; 0 and 1 filter nothing"),
  symmetric: z.boolean().default(false).describe("Whether growing is as slow as shrinking"),
});

type Named<Type extends string> = { readonly type: Type; readonly params: number };

interface Step {
  readonly guard: Named<"aboveT2" | "belowT1">;
  readonly target: string;
  readonly actions: readonly Named<"wakeWay" | "gateWay">[];
}

export interface FilterRegion {
  readonly initial: string;
  readonly states: Record<string, { readonly on: { readonly epoch: readonly Step[] } }>;
}

/**
 * Kotera's n-bit machine for one cache or core, with a state for each count. A request to shrink
 * counts up, and is granted at the top. One to grow counts down, or straight to 0 if the machine is
 * asymmetric, and is granted there.
 */
export function resizeFilter(
  unit: number,
  { bits, symmetric }: z.output<typeof filterParameters>,
): FilterRegion {
  const top = 2 ** bits - 1;
  const name = (count: number): string => `s${count.toString(2).padStart(bits, "0")}`;
  const states: FilterRegion["states"] = {};
  for (let count = 0; count <= top; count++) {
    const down = symmetric ? Math.max(0, count - 1) : 0;
    const up = Math.min(top, count + 1);
    const grow: Step = {
      guard: { type: "aboveT2", params: unit },
      target: name(down),
      actions: down === 0 ? [{ type: "wakeWay", params: unit }] : [],
    };
    const shrink: Step = {
      guard: { type: "belowT1", params: unit },
      target: name(up),
      actions: up === top ? [{ type: "gateWay", params: unit }] : [],
    };
    states[name(count)] = { on: { epoch: [grow, shrink] } };
  }
  return { initial: name(0), states };
}
