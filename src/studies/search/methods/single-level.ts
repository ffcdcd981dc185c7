import { sum } from "../../../../hw/contract/counts.js";
import { bestOf, type Method } from "../trials/method.js";
import { type Configuration, type Space, withRung } from "../trials/space.js";

/** Per free level: each of its sizes, the same on all cores, with the other levels full. */
function candidates(space: Space): [string, Configuration[]][] {
  return space.ladders.flatMap(({ level, sizes }, step): [string, Configuration[]][] => {
    const axes = space.axes.filter((axis) => axis.step === step);
    if (level === "llc" ? !space.llcIsFree : axes.length === 0) return [];
    const at = (rung: number): Configuration =>
      level === "llc"
        ? space.withLlc(space.full, [rung + 1])
        : axes.reduce((from, axis) => withRung(from, axis, rung), space.full);
    return [[level, sizes.map((_, rung) => at(rung))]];
  });
}

export const singleLevel: Method = {
  id: "single-level",
  summary: "Each level by itself, with the others full and the whole bound to spend",
  refuse: ({ options }) =>
    options.compose ? "it keeps the LLC shared, so leave out --compose" : undefined,
  cost({ space }) {
    // The full machine is among each level's.
    return { scores: 1 + sum(candidates(space).map(([, list]) => list.length - 1)) };
  },
  find: (search) =>
    Promise.all(
      candidates(search.space).map(async ([label, list]) => ({
        label,
        configuration: await bestOf(search, list),
      })),
    ),
};
