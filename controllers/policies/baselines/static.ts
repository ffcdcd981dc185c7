import * as z from "zod";
import { judgeCommand } from "../../../hw/commands/legality.js";
import type { Command } from "../../../hw/contract/command.js";
import { waysOfMask } from "../../../hw/contract/masks.js";
import { evenSplit } from "../../allocators/even-split.js";
import { definePolicy, type Setup } from "../../definition/policy.js";
import { once } from "../../statecharts/once.js";

const parameters = z.object({
  ways: z.array(z.int().min(1)).optional().describe("Each core's ways, such as 12,4"),
  masks: z
    .array(z.string())
    .optional()
    .describe("Each core's way mask in hexadecimal, such as 0xfff0,0x00ff"),
});

function partition({ machine, parameters: given }: Setup<z.output<typeof parameters>>): Command {
  if (given.masks) return { type: "way-masks", masks: given.masks };
  return { type: "way-quotas", ways: given.ways ?? evenSplit(machine.llc.ways, machine.cores) };
}

export const staticPartition = definePolicy({
  id: "static",
  summary: "A fixed partition: an even split, unless given ways or masks",
  notes: ["An even split gives the ways left over to the lowest cores."],
  parameters,
  hardware: { enforcement: "way-mask" },
  refuse(given) {
    const { ways, masks } = given.parameters;
    if (ways && masks) return "set policy.ways or policy.masks, not both";
    const verdict = judgeCommand(partition(given), given.machine);
    if ("illegal" in verdict) return `policy.${masks ? "masks" : "ways"}: ${verdict.illegal}`;
    return undefined;
  },
  statechart: (given) => once([partition(given)]),
  promises: ({ machine: { llc, cores }, parameters: { ways, masks } }) => ({
    minWays: Math.min(
      ...(masks?.map((mask) => waysOfMask(mask)?.length ?? 0) ??
        ways ??
        evenSplit(llc.ways, cores)),
    ),
    keeps: ["legal", "deterministic", "settles", "recovers", "noise", "delay", "no-starvation"],
  }),
});
