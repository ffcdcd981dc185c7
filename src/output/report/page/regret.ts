import type { Point } from "../../../studies/page-data/data.js";
import type { Causes, RegretChart, RegretPoint } from "../../../studies/page-data/regret.js";
import { CAUSE_TITLES, CAUSES } from "../../../studies/page-data/regret.js";
import type { StudyData } from "../../../studies/page-data/study-data.js";
import type { Column } from "./dom.js";
import { html, table } from "./dom.js";
import type { Curve, Lines } from "./lines.js";
import { curveKeys, linesPanel } from "./lines.js";
import { fixed, rangeOf, short } from "./numbers.js";
import { tablePanel } from "./panel.js";
import type { RunView } from "./view.js";

const HEIGHT = 300;
const LOSS_LABEL = "Weighted speedup lost (%)";

/** All policies' cumulative regret. A click chooses that epoch in the policy's own charts. */
export function regretSection(chart: RegretChart, views: readonly RunView[]): HTMLElement {
  const all = [...chart.curves.flatMap(({ points }) => points), ...(chart.overrun ?? [])];
  const most = Math.max(...all.map(([instructions]) => instructions));
  const [prefix, scale] = most < 1e6 ? ["thousands", 1e-3] : ["millions", 1e-6];
  const drawn = (points: readonly RegretPoint[]): Point[] => [
    [0, 0],
    ...points.map(([instructions, regret]): Point => [instructions * scale, 100 * regret]),
  ];
  const goTo = (name: string, epoch: number): void => {
    const index = views.findIndex(({ run }) => run.name === name);
    views[index].choose(Math.floor(epoch / views[index].run.track.epochsEach));
    const section = document.getElementById(`run${index}`);
    section?.scrollIntoView();
    section?.querySelector<HTMLElement>(".stack")?.focus({ preventScroll: true });
  };
  const curves: Curve[] = chart.curves.map(({ name, points }, key) => ({
    label: name,
    key,
    points: drawn(points),
    choose: (point) => goTo(name, points[Math.max(0, point - 1)][2]),
  }));
  if (chart.overrun)
    curves.push({
      label: "overrun",
      key: curves.length,
      points: drawn(chart.overrun),
      isDashed: true,
    });
  const { element } = linesPanel(
    () => ({
      title: "Cumulative regret",
      name: "regret",
      aside: "against hindsight; click a line to go to that moment",
      x: {
        label: `Measured instructions of all cores (${prefix})`,
        range: [0, most * scale],
      },
      y: { label: LOSS_LABEL, range: rangeOf([0, ...all.map(([, own]) => 100 * own)]) },
      curves: () => curves,
      columns: ["policy", "instructions", "regret"],
      cells: ([instructions, percent]) => [Math.round(instructions / scale), percent / 100],
    }),
    HEIGHT,
  );
  return html(
    "section",
    { "aria-label": "Regret" },
    html("h2", {}, "Regret"),
    curveKeys(curves),
    element,
    html(
      "p",
      { class: "small" },
      "Each core's instructions are held against the same instructions under hindsight. A line rises where its policy loses. ",
      chart.overrun &&
        "The dashed line is out of reach: it is what hindsight gains by taking the ways of cores that are not being measured.",
    ),
  );
}

/** A sweep's regrets, as means over its cases. */
export function meanRegret({ ranking }: StudyData): HTMLElement[] {
  const rows = ranking.flatMap(({ policy, regret }) => (regret ? { policy, ...regret } : []));
  if (rows.length === 0) return [];
  type Row = (typeof rows)[number];
  const percent = (title: string, key: keyof Causes | "total"): Column<Row> => ({
    title: title[0].toUpperCase() + title.slice(1),
    cell: (row) => `${fixed(100 * row[key], 1)}%`,
  });
  const curves = rows.map(({ policy, overTime }, key) => ({
    label: policy,
    key,
    points: [0, ...overTime].map((own, step): Point => [(100 * step) / overTime.length, 100 * own]),
  }));
  const chart: Lines = {
    title: "Cumulative regret",
    name: "regret",
    x: { label: "Measured instructions (%)", range: [0, 100] },
    y: {
      label: LOSS_LABEL,
      range: rangeOf(curves.flatMap(({ points }) => points.map(([, y]) => y))),
    },
    curves: () => curves,
    columns: ["policy", "instructions_percent", "regret_percent"],
  };
  return [
    html("h2", {}, "Regret against hindsight"),
    tablePanel(
      "Mean regret",
      "regret",
      table<Row>(
        [
          { title: "Policy", cell: ({ policy }) => policy },
          percent("regret", "total"),
          ...CAUSES.map((cause) => percent(CAUSE_TITLES[cause], cause)),
          {
            title: "Median reaction",
            cell: ({ medianReaction }) => short(medianReaction ?? undefined),
          },
          { title: "Worst", cell: ({ worstReaction }) => short(worstReaction ?? undefined) },
          { title: "Unprompted moves", cell: ({ unpromptedMoves }) => fixed(unpromptedMoves, 1) },
        ],
        rows,
      ),
    ),
    curveKeys(curves),
    linesPanel(() => chart, HEIGHT).element,
  ];
}
