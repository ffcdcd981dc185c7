import type { Standing, StudyData } from "../../../studies/page-data/study-data.js";
import { svg } from "./dom.js";
import { type Figure, shortened } from "./figure.js";
import { padded, rangeOf } from "./numbers.js";
import { figurePanel } from "./panel.js";

const LONGEST_NAME = 28;
const ROW = 16;
const HEIGHT = 280;

export const percent = (ratio: number): number => 100 * (ratio - 1);

/** Each mean with its interval. That of a policy which lacks a mix is hollow. */
export function rankingPanel(
  { baseline, mixes }: StudyData,
  rivals: readonly Standing[],
): HTMLElement {
  const points = rivals.map(({ speedup }) => {
    const mean = speedup?.mean ?? 1;
    return [mean, speedup?.low ?? mean, speedup?.high ?? mean].map(percent);
  });
  const title = "Ranking";
  const figure = (): Figure => ({
    title,
    x: {
      label: `Weighted speedup against ${baseline} (%)`,
      range: padded(rangeOf([0, ...points.flat()]), 0.04),
    },
    y: {
      label: "",
      range: [rivals.length, 0],
      ticks: rivals.map(({ policy }, row) => [row + 0.5, shortened(policy, LONGEST_NAME)]),
    },
    keys: [],
    marks: ({ x, y, theme }) => [
      svg("path", { d: `M${x(0)} ${y(0)}V${y(rivals.length)}`, stroke: theme.muted }),
      ...points.flatMap(([mean, low, high], row) => [
        svg("path", {
          d: `M${x(low)} ${y(row + 0.5)}H${x(high)}`,
          stroke: theme.accent,
          "stroke-width": 2,
        }),
        svg("circle", {
          cx: x(mean),
          cy: y(row + 0.5),
          r: 4,
          stroke: theme.accent,
          fill: rivals[row].mixes === mixes.length ? theme.accent : theme.ground,
        }),
      ]),
    ],
  });
  const rows = () => [
    ["policy", "mixes", "change_percent", "low_percent", "high_percent"],
    ...rivals.map((standing, row) => [standing.policy, standing.mixes, ...points[row]]),
  ];
  return figurePanel(
    title,
    Math.max(HEIGHT, 44 + ROW * rivals.length),
    { name: () => "ranking", figure, rows },
    ["with 95% intervals"],
  ).element;
}
