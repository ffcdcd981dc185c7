// Cases that are made to reach something, where a random one seldom would.

import { sum } from "../../../../hw/contract/counts.js";
import type { Random } from "../../../../hw/tables/random.js";
import type { Program, ScenarioCore } from "../cases/scenario.js";
import { PLAIN } from "../cases/scenario.js";

const plain = (changes: Partial<Program>): Program => ({ ...PLAIN, ...changes });
const STREAM = plain({ shape: "streaming" });
const HUNGRY = plain({ knee: 0.75 });

/** Programs that each want exactly so many sixteenths of the LLC, which leads most controllers to that split. */
function wanting(sixteenths: readonly number[], shape: Program["shape"] = "cliff"): ScenarioCore[] {
  return sixteenths.map((own) => ({
    program: own === 0 ? STREAM : plain({ shape, knee: own / 16 }),
    earlier: own === 0 ? HUNGRY : STREAM,
  }));
}

/** Every split of two cores, and then one core that wants a half or all beside one that wants none. */
export const SPLITS: readonly ScenarioCore[][] = [
  ...Array.from({ length: 15 }, (_, i) => wanting([i + 1, 15 - i])),
  ...[8, 16].flatMap((own) => [wanting([own, 0]), wanting([0, own])]),
  [...wanting([16]), { program: plain({ shape: "idle" }) }],
];

/** Some cores get equal shares, or none, more often than chance has it. */
export function randomSplit(cores: number, random: Random): ScenarioCore[] {
  const palette = [0, ...Array.from({ length: cores - 1 }, () => random.fraction())];
  const weights = Array.from({ length: cores }, () => palette[random.below(palette.length)]);
  const shares = weights.map((weight) => Math.floor((15 * weight) / sum(weights)) || 0);
  return wanting(shares, random.below(2) === 0 ? "cliff" : "linear");
}

/** For long runs: two cores that change places, and one that stops waiting for memory. */
export const REVERSALS: readonly ScenarioCore[][] = [
  wanting([12, 0]),
  [{ program: plain({ shape: "flat" }), earlier: STREAM }],
];
