import type { RunData } from "../../../studies/page-data/data.js";
import { coreColour } from "./colours.js";
import { svg } from "./dom.js";
import { CHARACTER, type Figure, type Frame, shortened } from "./figure.js";
import { change, over, padded, rangeOf } from "./numbers.js";
import { figurePanel } from "./panel.js";
import { strength } from "./view.js";

const HEIGHT = 250;
const LONGEST_NAME = 24;

/** A row of bars for each policy, so that any number of them and their names have room. */
export function gainsPanel(rivals: readonly RunData[], baseline: RunData): HTMLElement {
  const { cores } = baseline;
  const ratios = rivals.map(({ figures }) =>
    figures.cores.map(({ speed }, core) => over(speed, baseline.figures.cores[core].speed)),
  );
  const percent = (ratio: number | undefined): number => 100 * ((ratio ?? 1) - 1);
  const height = Math.max(HEIGHT, 44 + rivals.length * Math.min(130, 10 + 13 * cores.length));
  const title = "Who gained and who lost";
  const bars = (frame: Frame, row: number): SVGElement[] => {
    const thickness = Math.min(22, (0.82 * (frame.y(1) - frame.y(0))) / cores.length);
    return ratios[row].flatMap((ratio, core) => {
      const [zero, end] = [frame.x(0), frame.x(percent(ratio))];
      const y = frame.y(row + 0.5) + (core - cores.length / 2) * thickness;
      const hint = svg("title", {}, `${cores[core]}: ${change(ratio)}`);
      const bar = svg(
        "rect",
        {
          x: Math.min(zero, end),
          y,
          width: Math.max(1, Math.abs(end - zero)),
          height: 0.88 * thickness,
          fill: coreColour(core),
          opacity: strength(cores[core], cores),
        },
        hint,
      );
      const place = {
        x: Math.max(zero, end) + 4,
        y: y + 0.44 * thickness + 3.5,
        fill: frame.theme.text,
        "font-size": 10,
      };
      return thickness < 10 ? [bar] : [bar, svg("text", place, change(ratio))];
    });
  };
  const [least, most] = padded(rangeOf([0, ...ratios.flat().map(percent)]), 0.04);
  const figure = (): Figure => ({
    title,
    x: {
      label: `Speed against ${shortened(baseline.name, LONGEST_NAME)} (%)`,
      range: [least, most + 0.17 * (most - least)],
    },
    y: {
      label: "",
      range: [rivals.length, 0],
      hasGrid: false,
      ticks: rivals.map(({ name }, row) => [row + 0.5, shortened(name, LONGEST_NAME)]),
    },
    keys: cores.map((label, core) => ({ label, colour: coreColour(core) })),
    marks: (frame) => [
      ...rivals.flatMap((_, row) => bars(frame, row)),
      svg("path", {
        d: `M${frame.x(0)} ${frame.y(0)}V${frame.y(rivals.length)}`,
        stroke: frame.theme.muted,
      }),
    ],
  });
  const rows = () => [
    ["policy", "core", "speed_change_percent"],
    ...rivals.flatMap(({ name }, row) =>
      ratios[row].map((ratio, core) => [name, cores[core], ratio && percent(ratio)]),
    ),
  ];
  return figurePanel(title, height, { name: () => "gains", figure, rows }).element;
}

export function powerPanel(runs: readonly RunData[], baseline: RunData): HTMLElement {
  const points = runs.map((run) => ({
    run,
    x: run.figures.watts ?? 0,
    y: run.figures.weightedSpeedup ?? 0,
  }));
  const title = "Performance against power";
  const ranges = {
    x: padded(rangeOf(points.map(({ x }) => x)), 0.15),
    y: padded(rangeOf(points.map(({ y }) => y)), 0.15),
  };
  const marks = (frame: Frame): SVGElement[] => {
    const { theme } = frame;
    const taken = points.map(({ x, y }) => ({
      from: frame.x(x) - 6,
      to: frame.x(x) + 6,
      y: frame.y(y),
    }));
    const [left, right] = ranges.x.map(frame.x);
    const [bottom, top] = ranges.y.map(frame.y);
    const isFree = ({ from, to, y }: (typeof taken)[number]): boolean =>
      from > left &&
      to < right &&
      y > top &&
      y < bottom - 6 &&
      taken.every((other) => Math.abs(other.y - y) >= 11 || other.to < from || other.from > to);
    return points.flatMap(({ run, ...at }) => {
      const [cx, cy] = [frame.x(at.x), frame.y(at.y)];
      const name = shortened(run.name, LONGEST_NAME);
      const length = CHARACTER * name.length;
      // A name takes the nearest place at which it covers nothing.
      const places = [0, 12, -12, 24, -24, 36, -36, 48, -48, 60, -60].flatMap((shift) =>
        [cx + 9, cx - 9 - length].map((from) => ({ from, to: from + length, y: cy + shift })),
      );
      const place = places.find(isFree) ?? places[0];
      taken.push(place);
      const { from, y } = place;
      const near = from > cx ? from : from + length;
      const isBase = run === baseline;
      return [
        svg("path", {
          d: `M${cx} ${cy}L${near} ${y}`,
          stroke: y === cy ? "none" : theme.muted,
          "stroke-width": 0.5,
        }),
        svg("circle", {
          cx,
          cy,
          r: 4.5,
          fill: isBase ? theme.ground : theme.accent,
          stroke: isBase ? theme.text : theme.accent,
          "stroke-width": 1.5,
        }),
        svg(
          "text",
          { x: near, y: y + 4, fill: theme.text, "text-anchor": from > cx ? "start" : "end" },
          name,
        ),
      ];
    });
  };
  const figure = (): Figure => ({
    title,
    x: { label: "Mean power (W)", range: ranges.x },
    y: { label: "Weighted speedup", range: ranges.y },
    keys: [],
    marks,
  });
  const rows = () => [
    ["policy", "power_w", "weighted_speedup"],
    ...points.map(({ run, x, y }) => [run.name, x, y]),
  ];
  return figurePanel(
    title,
    HEIGHT + (runs.length > 6 ? 120 : 0),
    { name: () => "power", figure, rows },
    ["up and to the left is better"],
  ).element;
}
