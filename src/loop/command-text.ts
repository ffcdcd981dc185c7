import type { Command, Partition } from "../../hw/contract/command.js";
import { sum } from "../../hw/contract/counts.js";
import { toDigits } from "../base/settings/quantities.js";

/** A command in a few words, such as `ways 12,4` or `L2 of core 1 to 3 ways`. */
export function commandText(command: Command): string {
  if (command.type === "frequency") return `${command.mhz} MHz`;
  if (command.type === "replacement") return `${command.rule} replacement`;
  if (command.type === "resize") {
    const { level, core, sets, ways } = command;
    const size = `${sets ? `${sets} sets of ` : ""}${ways} way${ways === 1 ? "" : "s"}`;
    return `${level.toUpperCase()}${core === undefined ? "" : ` of core ${core}`} to ${size}`;
  }
  const isGating = "gate" in command && command.gate;
  return partitionText(command) + (isGating ? " with any others gated" : "");
}

function partitionText(command: Partition): string {
  const also = (name: string, part: unknown): string => (part ? `, ${name} ${part}` : "");
  const short = (values: readonly number[]): number[] => values.map((each) => toDigits(each, 3));
  switch (command.type) {
    case "way-quotas":
      return `ways ${command.ways}`;
    case "way-masks":
      return `masks ${command.masks}`;
    case "insertion-points":
      return `insertion points ${command.positions}${also("promotion", command.promotions && short(command.promotions))}`;
    case "way-limits":
      return `way limits ${command.ways}${also("reserved", command.reserved)}`;
    case "set-quotas":
      return `quotas by set, on average ${short(command.ways.map((own) => sum(own) / own.length))}`;
    case "line-targets": {
      const shadows = command.shadows?.map(
        ({ share, lines }) => `${toDigits(share, 3)} in ${lines}`,
      );
      return `lines ${command.lines}${also("shadows", shadows)}`;
    }
    case "eviction-probabilities":
      return `eviction probabilities ${short(command.probabilities)}`;
    case "line-ranks":
      return `ranks, of new lines ${command.fresh.map(([first]) => first)}`;
    case "set-ranges":
      return `sets ${command.sets}${also("shared", command.shared)}`;
  }
}
