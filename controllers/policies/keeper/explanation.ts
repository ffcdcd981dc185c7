import type { CommandOf } from "../../../hw/contract/command.js";
import { sum } from "../../../hw/contract/counts.js";
import type { Explanation, Step } from "../../definition/policy.js";
import { waysText } from "../../definition/reasons.js";
import { readsByAge, type Signal } from "./evidence.js";
import { type Size, sameSize } from "./sizes.js";

interface Context {
  readonly ranks: CommandOf<"line-ranks"> | null;
  readonly sizes: readonly Size[];
}

export type KeeperStep = Step<Signal, Context>;

export function explainKeeper(step: KeeperStep, allWays: number): Explanation {
  const { signal, context, previous } = step;
  const { ranks, sizes } = context;
  const resized = sizes.filter((size, cache) => !sameSize(size, previous.context.sizes[cache]));
  const llc = resized.find(({ level }) => level === "llc");
  const firsts = ranks?.fresh.map(([first]) => first) ?? [];
  const [least, most] = [Math.min(...firsts), Math.max(...firsts)];
  const parts = [
    causeOf(step),
    least < most &&
      `New lines of core ${firsts.indexOf(most)} rank highest, and those of core ${firsts.indexOf(least)} lowest.`,
    llc && `It powers ${llc.ways} of ${waysText(allWays)}, which costs least energy.`,
    resized.some((size) => size !== llc) &&
      "It gives private caches the sizes that cost least energy.",
  ];
  return {
    reason: parts.filter(Boolean).join(" "),
    values: {
      "Sampled reads": signal.cores.map((own) => sum(readsByAge(own))),
      "Share that no rank would hit": signal.cores.map(
        (own) => own.misses / Math.max(1, sum(readsByAge(own))),
      ),
      "Rank of lines not yet reused, by age": ranks?.fresh,
      "Rank of reused lines, by age": ranks?.reused,
    },
  };
}

function causeOf({ signal, state, previous }: KeeperStep): string {
  if (!previous.context.ranks) return "It starts to learn, from one epoch of reads.";
  if (signal.isNew)
    return "A core's reads come back at other ages than before, so it learns that core anew.";
  if (previous.state === "holding") {
    return state === "holding"
      ? "It holds its ranks: new ones would not gain more than chance explains."
      : "New ranks promise more speed than those it holds, so it learns again.";
  }
  return state === "holding"
    ? "It has watched every core for long enough, and holds these ranks from now on."
    : "It is still learning, and ranks the lines by the hits seen so far.";
}
