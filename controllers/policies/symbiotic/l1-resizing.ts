import type * as z from "zod";
import type { MachineDescription } from "../../../hw/contract/description.js";
import type { PolicyDefinition, Step } from "../../definition/policy.js";
import { type Allocated, allocating } from "../../statecharts/allocating.js";
import { explainResizing } from "../multi-level/explanation.js";
import {
  type Ladder,
  laddersOf,
  type Rungs,
  resizeCommands,
  topRungs,
} from "../multi-level/ladders.js";
import { type CoreLevels, type Counters, levelCounts } from "../multi-level/level-counts.js";
import { type CoreModel, pegModel } from "../multi-level/peg-model.js";
import { CHOI_AND_YEUNG, withoutL1d } from "./way-selection.js";

/** The source's power estimation logic, which sees the caches but not memory. */
export function cachePowerModel(
  machine: MachineDescription,
  ladders: readonly Ladder[],
): (counts: CoreLevels) => CoreModel {
  return pegModel(machine, ladders, 0);
}

interface Epoch<Parameters> {
  readonly cores: readonly CoreLevels[];
  readonly full: readonly Rungs[];
  readonly models: readonly CoreModel[];
  readonly parameters: Parameters;
}

/** A controller that sizes each L1D anew in each epoch, and leaves the LLC shared. */
export function l1Resizing<Schema extends z.ZodObject>(
  schema: Schema,
  select: (epoch: Epoch<z.output<Schema>>) => readonly Rungs[],
): Omit<PolicyDefinition<Schema, Counters>, "id" | "summary"> {
  return {
    credit: CHOI_AND_YEUNG,
    parameters: schema,
    hardware: { monitors: ["umon", "way-counters"], resizable: ["l1d"] },
    clock: { length: 1_000_000, unit: "cycles" },
    refuse: ({ machine }) => withoutL1d(machine),
    signals: ({ machine }) => levelCounts(machine, laddersOf(machine, false)),
    statechart({ machine, parameters }) {
      const ladders = laddersOf(machine, false);
      const modelOf = cachePowerModel(machine, ladders);
      const full = Array.from({ length: machine.cores }, () => topRungs(ladders, machine.llc.ways));
      return allocating<Counters, readonly Rungs[]>({
        initial: full,
        allocate: ({ cores }) => select({ cores, full, models: cores.map(modelOf), parameters }),
        commands: (next, current) => resizeCommands(machine, ladders, next, current),
      });
    },
    explain(
      { signal: { cores }, context }: Step<Counters, Allocated<readonly Rungs[]>>,
      { machine },
    ) {
      const ladders = laddersOf(machine, false);
      const models = cores.map(cachePowerModel(machine, ladders));
      return explainResizing(
        { ladders, counts: cores, models, before: context.previous, after: context.setting },
        "From full L1Ds, it takes ways until the misses that this adds reach the allowance.",
        "No way moves: the allowance for added misses runs out at the same sizes as before.",
      );
    },
  };
}
