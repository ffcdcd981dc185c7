import type { Point } from "../../../studies/page-data/data.js";
import type { Standing, StudyData, Trend } from "../../../studies/page-data/study-data.js";
import { coreColour } from "./colours.js";
import { html, svg, swatch } from "./dom.js";
import { type Axis, type Figure, type Frame, shortened } from "./figure.js";
import { type Curve, type Lines, linesPanel } from "./lines.js";
import { change, padded, type Range, rangeOf } from "./numbers.js";
import { figurePanel } from "./panel.js";
import { percent } from "./study-charts.js";

const HEIGHT = 340;
const LONGEST_NAME = 24;

/** More policies than this hide each other, so the rest wait to be chosen. */
const SHOWN_AT_FIRST = 6;

/** With more mixes, only some have room for their names. The table has them all. */
const MOST_NAMES = 48;

const MEAN = "geometric mean";

/** Buttons that show and hide the policies of a chart. */
class Choice {
  readonly shown: Set<number>;

  constructor(private readonly names: readonly string[]) {
    this.shown = new Set([...names.keys()].slice(0, SHOWN_AT_FIRST));
  }

  get places(): number[] {
    return [...this.shown].sort((a, b) => a - b);
  }

  keys(onChange: () => void): HTMLElement {
    const keys = this.names.map((name, key) => {
      const label = html("span", { class: "core", title: name }, swatch(coreColour(key)), name);
      const pressed = (): string => String(this.shown.has(key));
      const button = html("button", { type: "button", "aria-pressed": pressed() }, label);
      button.addEventListener("click", () => {
        if (!this.shown.delete(key)) this.shown.add(key);
        button.setAttribute("aria-pressed", pressed());
        onChange();
      });
      return button;
    });
    const label = "Policies: press one to show or hide it";
    return html("div", { class: "keys", role: "group", "aria-label": label }, ...keys);
  }
}

/** A place for each name, from 1. The last is always named. */
function namedAxis(label: string, names: readonly string[], isSlanted = true): Axis {
  const step = Math.ceil(names.length / MOST_NAMES);
  const ticks = names.map((name, i) => [i + 1, shortened(name, LONGEST_NAME)] as const);
  const shown = ticks.filter((_, i) => (names.length - 1 - i) % step === 0);
  return { label, range: [0.5, names.length + 0.5], ticks: shown, isSlanted };
}

function speedupAxis(baseline: string, percents: readonly number[]): Axis {
  return {
    label: `Weighted speedup over ${shortened(baseline, 12)} (%)`,
    range: padded(rangeOf([0, ...percents]), 0.04),
  };
}

/** The field's usual figure, and beside it the same as curves over the sorted mixes. */
export function mixCharts(study: StudyData, rivals: readonly Standing[]): HTMLElement {
  const choice = new Choice(rivals.map(({ policy }) => policy));
  const panels = [
    barsPanel(study, rivals, choice),
    linesPanel(() => sorted(study, rivals, choice), HEIGHT),
  ];
  const draw = (): void => {
    for (const each of panels) each.draw();
  };
  return html("div", {}, choice.keys(draw), ...panels.map(({ element }) => element));
}

function barsPanel(
  { baseline, mixes }: StudyData,
  rivals: readonly Standing[],
  choice: Choice,
): ReturnType<typeof figurePanel> {
  const title = "Each mix, and the geometric mean";
  const names = [...mixes.map(({ name }) => name), MEAN];
  const ratiosOf = (key: number): (number | null)[] => [
    ...rivals[key].byMix,
    rivals[key].speedup?.mean ?? null,
  ];
  const bars = ({ x, y }: Frame): SVGElement[] =>
    choice.places.flatMap((key, place, { length }) =>
      ratiosOf(key).flatMap((ratio, group) => {
        if (ratio === null) return [];
        const [left, right] = [place, place + 1].map((at) => x(group + 0.6 + (0.8 * at) / length));
        const [zero, end] = [y(0), y(percent(ratio))];
        const box = {
          x: left,
          y: Math.min(zero, end),
          width: right - left,
          height: Math.abs(end - zero),
        };
        const hint = svg("title", {}, `${rivals[key].policy} on ${names[group]}: ${change(ratio)}`);
        return svg("rect", { ...box, fill: coreColour(key) }, hint);
      }),
    );
  const figure = (): Figure => {
    const y = speedupAxis(
      baseline,
      choice.places.flatMap(ratiosOf).map((own) => percent(own ?? 1)),
    );
    const rules = (frame: Frame): string =>
      `M${frame.x(0.5)} ${frame.y(0)}H${frame.x(names.length + 0.5)}M${frame.x(mixes.length + 0.5)} ${frame.y(y.range[0])}V${frame.y(y.range[1])}`;
    return {
      title,
      x: namedAxis("", names),
      y,
      keys: choice.places.map((key) => ({ label: rivals[key].policy, colour: coreColour(key) })),
      marks: (frame) => [
        ...bars(frame),
        svg("path", { d: rules(frame), stroke: frame.theme.muted }),
      ],
    };
  };
  const rows = () => [
    ["policy", "mix", "change_percent"],
    ...choice.places.flatMap((key) =>
      ratiosOf(key).map((ratio, group) => [
        rivals[key].policy,
        names[group],
        ratio && percent(ratio),
      ]),
    ),
  ];
  return figurePanel(title, HEIGHT, { name: () => "bars", figure, rows });
}

/** All in the order of the first policy shown, so that a place on the axis is one mix. */
function sorted(
  { baseline, mixes }: StudyData,
  rivals: readonly Standing[],
  choice: Choice,
): Lines {
  const leader = rivals[choice.places.at(0) ?? 0];
  const order = [...mixes.keys()].sort((a, b) => (leader.byMix[a] ?? 0) - (leader.byMix[b] ?? 0));
  const names = order.map((mix) => mixes[mix].name);
  const curves = choice.places.map((key): Curve => {
    const points = order.flatMap((mix, place): Point[] => {
      const ratio = rivals[key].byMix[mix];
      return ratio === null ? [] : [[place + 1, percent(ratio)]];
    });
    return { label: rivals[key].policy, key, points };
  });
  return {
    title: "Mix by mix",
    name: "mixes",
    x: namedAxis(
      `Mixes, from worst to best under ${shortened(leader.policy, LONGEST_NAME)}`,
      names,
    ),
    y: speedupAxis(baseline, heightsOf(curves)),
    curves: () => curves,
    columns: ["policy", "mix", "change_percent"],
    cells: ([place, value]) => [names[place - 1], value],
  };
}

function heightsOf(curves: readonly Curve[]): number[] {
  return curves.flatMap(({ points, intervals = [] }) => [
    ...points.map(([, y]) => y),
    ...intervals.flatMap((ends) => ends ?? []),
  ]);
}

/** A curve for each policy over the values of a setting, with 95% intervals. */
export function trendChart(
  { baseline, ranking }: StudyData,
  { by, values, lines }: Trend,
): HTMLElement {
  const rivals = lines.filter(
    ({ policy, speedups }) => policy !== baseline && speedups.some(Boolean),
  );
  // In the order of the ranking, which gives them the colours that they have in the charts by mix.
  const rankOf = (name: string): number =>
    ranking.findIndex(({ policy }) => policy.startsWith(name));
  rivals.sort((a, b) => rankOf(a.policy) - rankOf(b.policy));
  const choice = new Choice(rivals.map(({ policy }) => policy));
  const chart = (): Lines => {
    const curves = choice.places.map((key): Curve => {
      const known = rivals[key].speedups.flatMap((own, i) => (own ? { ...own, at: i + 1 } : []));
      return {
        label: rivals[key].policy,
        key,
        points: known.map(({ at, mean }) => [at, percent(mean)]),
        intervals: known.map(({ low, high }): Range | undefined =>
          low === null || high === null ? undefined : [percent(low), percent(high)],
        ),
        dots: [...known.keys()],
      };
    });
    return {
      title: `Speedup by ${by}`,
      name: `by-${by}`,
      aside: "with 95% intervals over the mixes",
      x: namedAxis(by, values, values.join("").length > 60),
      y: speedupAxis(baseline, heightsOf(curves)),
      curves: () => curves,
      columns: ["policy", by, "change_percent", "low_percent", "high_percent"],
      cells: ([place, value]) => [values[place - 1], value],
    };
  };
  const { element, draw } = linesPanel(chart);
  return html("div", {}, choice.keys(draw), element);
}
