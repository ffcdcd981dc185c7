import { sum } from "../../contract/counts.js";
import { geometryOf, linesOf } from "../../contract/geometry.js";
import { lackOfBypass } from "../../contract/schemes.js";
import {
  expectRoom,
  fieldsIn,
  perCore,
  refuse,
  share,
  whole,
  wholes,
} from "../definition/conditions.js";
import type { PartitionKind } from "../definition/kind.js";
import { also, definePartition, rounded } from "../definition/partition.js";

/** Sizes each core's share of the whole LLC in lines, whatever sets they fall into. */
export interface LineTargets {
  readonly type: "line-targets";
  readonly lines: readonly number[];
  /** Per core: a part of its share that is kept apart. */
  readonly shadows?: readonly ShadowPartition[];
}

/** Takes a share of a core's addresses, picked by a fixed hash. With no lines, they bypass the LLC. */
export interface ShadowPartition {
  readonly share: number;
  readonly lines: number;
}

export const lineTargets: PartitionKind<LineTargets> = definePartition<LineTargets>({
  type: "line-targets",
  fields: ["lines", "shadows"],
  judge(fields, machine) {
    const room = linesOf(geometryOf(machine.llc, machine.line));
    const lines = wholes(perCore(fields, "lines", machine.cores), "target", 0, room);
    expectRoom("targets", sum(lines), room, "lines");
    if (fields.shadows === undefined) return { type: "line-targets", lines };
    const shadows = perCore(fields, "shadows", machine.cores).map((own, core) =>
      shadowPartition(own, core, lines[core]),
    );
    const lack =
      shadows.some(({ share, lines }) => share > 0 && lines === 0) && lackOfBypass(machine);
    if (lack) refuse(`a shadow with no lines ${lack}`);
    return { type: "line-targets", lines, shadows };
  },
  allocations: (command) =>
    command.lines.map((lines, core) => {
      const shadow = command.shadows?.[core];
      return { lines, ...(shadow && { shadowLines: shadow.lines, shadowShare: shadow.share }) };
    }),
  text(command) {
    const shadows = command.shadows?.map(({ share, lines }) => `${rounded(share)} in ${lines}`);
    return `lines ${command.lines}${also("shadows", shadows)}`;
  },
});

function shadowPartition(value: unknown, core: number, most: number): ShadowPartition {
  const fields = fieldsIn(value);
  return {
    share: share(fields.share, `the shadow's share of core ${core}`),
    lines: whole(fields.lines, `the shadow's lines of core ${core}`, 0, most),
  };
}
