import type { Partition } from "../../contract/command.js";
import { type Geometry, geometryOf } from "../../contract/geometry.js";
import { enforcers } from "../../enforcement/catalogue.js";
import { expectGates, refuse, shown } from "./conditions.js";
import type { PartitionKind } from "./kind.js";

interface PartitionDefinition<Own extends Partition>
  extends Omit<PartitionKind<Own>, "knobsAfter"> {
  /** What stays powered under `gate: true`. A partition without this cannot gate. */
  inUse?(command: Own): Partial<Geometry>;
}

/** Adds what all partitions of the LLC share: the need for an enforcer that takes them, and `gate`. */
export function definePartition<Own extends Partition>(
  own: PartitionDefinition<Own>,
): PartitionKind<Own> {
  const { type, inUse } = own;
  return {
    type,
    fields: [...own.fields, "gate"],
    allocations: own.allocations,

    judge(fields, machine, parts) {
      const command = own.judge(fields, machine, parts);
      const { enforcement } = machine;
      if (!enforcement) refuse("the LLC has no enforcement; name one in the policy's hardware");
      if (!enforcers[enforcement].commands.includes(type)) {
        refuse(`the enforcement ${enforcement} cannot take ${type}`);
      }
      const { gate } = fields;
      if (gate === undefined || gate === false) return command;
      if (gate !== true) refuse(`gate is ${shown(gate)}, but must be true or false`);
      if (!inUse) refuse(`${type.replace("-", " ")} leave no way to gate`);
      expectGates("llc", machine);
      return { ...command, gate };
    },

    knobsAfter(partition, knobs, { llc, line, enforcement }) {
      if (enforcement && enforcers[enforcement].takesResize) return { ...knobs, partition };
      const powered = isGating(partition) && inUse?.(partition);
      return { ...knobs, llc: { ...geometryOf(llc, line), ...powered }, partition };
    },

    text: (command) => own.text(command) + (isGating(command) ? " with any others gated" : ""),
  };
}

export function isGating(partition: Partition): boolean {
  return "gate" in partition && partition.gate === true;
}

/** An optional part of a command's text. */
export function also(name: string, part: unknown): string {
  return part ? `, ${name} ${part}` : "";
}

export function rounded(value: number): number {
  return Number(value.toPrecision(3));
}
