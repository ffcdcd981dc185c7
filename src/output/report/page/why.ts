import type {
  CoreCurve,
  Moment,
  MomentDecision,
  RunData,
} from "../../../studies/page-data/data.js";
import { coreColour } from "./colours.js";
import { coreName } from "./core-keys.js";
import { button, facts, html, svg, table } from "./dom.js";
import { type Figure, type Frame, line } from "./figure.js";
import { fixed, rangeOf, short, whole, withUnit } from "./numbers.js";
import { figurePanel, strength } from "./panel.js";
import type { RunView } from "./view.js";

/** The chosen epoch: what the controller saw, and what it did. */
export function why(view: RunView): HTMLElement {
  const { run, chosen } = view;
  const { moments, epochs, epochsEach } = run.track;
  const input = html("input", {
    type: "number",
    min: 0,
    max: epochs - 1,
    step: "any",
    "aria-label": "Epoch",
  });
  input.addEventListener("change", () => {
    // The arrows of the field move by one epoch, which may not leave a span.
    const [span, step] = [
      Math.floor(input.valueAsNumber / epochsEach),
      input.valueAsNumber - moments[chosen.value].epoch,
    ];
    if (Number.isFinite(span)) view.choose(Math.abs(step) === 1 ? chosen.value + step : span);
    input.valueAsNumber = moments[chosen.value].epoch;
  });
  const [when, decision, cores] = [
    html("p", { class: "small" }),
    html("div", { "aria-live": "polite" }),
    html("div"),
  ];
  const levels = [...new Set(moments.flatMap(({ curves }) => curves.map(({ level }) => level)))];
  const curves = levels.map((level) => curvesPanel(view, level));
  chosen.follow((span) => {
    const moment = moments[span];
    input.valueAsNumber = moment.epoch;
    when.textContent = whenText(moment, span, run);
    decision.replaceChildren(
      moment.decision && run.statechart ? decisionFacts(moment.decision, run) : "",
    );
    cores.replaceChildren(run.cores.length > 0 ? coreTable(moment, run) : "");
    for (const { draw } of curves) draw();
  });
  const step = (by: number) => (): void => view.choose(chosen.value + by);
  return html(
    "aside",
    { class: "why", "aria-label": `One epoch of ${run.name}` },
    html(
      "h3",
      {},
      "Epoch",
      input,
      button("‹", "Previous epoch", step(-1)),
      button("›", "Next epoch", step(1)),
    ),
    when,
    decision,
    ...curves.map(({ element }) => element),
    cores,
  );
}

function whenText(
  { start, seconds, warmup, mhz, watts }: Moment,
  span: number,
  { track }: RunData,
): string {
  const { epochsEach, epochs, isTimed } = track;
  const parts = [
    isTimed && `${withUnit(seconds, "s")} from ${withUnit(start, "s")}`,
    warmup && "warm-up",
    mhz && `${short(mhz)} MHz`,
    withUnit(watts, "W"),
    epochsEach > 1 &&
      `it stands for epochs ${whole(span * epochsEach)} to ${whole(Math.min(epochs, (span + 1) * epochsEach) - 1)}`,
  ];
  return parts.filter(Boolean).join(" · ");
}

function decisionFacts(
  { from, to, arrows, commands, signal }: MomentDecision,
  { statechart }: RunData,
): HTMLElement {
  const taken = (arrows ?? []).flatMap((arrow) => statechart?.arrows[arrow] ?? []);
  const lines = (texts: readonly string[]): HTMLElement =>
    html("div", { class: "lines" }, ...texts.map((text) => html("code", {}, text)));
  const steps = taken.map(
    (arrow) =>
      `${arrow.from === arrow.to ? arrow.from : `${arrow.from} → ${arrow.to}`}: ${arrow.label}`,
  );
  return facts([
    [
      "Transition",
      steps.length > 0
        ? lines(steps)
        : arrows
          ? `none: it stays in ${to}`
          : lines([`${from} → ${to}`]),
    ],
    ["Commands", commands.length > 0 ? lines(commands) : "none"],
    ["Signal", signal && html("code", { class: "signal" }, signal)],
  ]);
}

function coreTable({ cores }: Moment, run: RunData): HTMLElement {
  return table(
    [
      { title: "Core", cell: (core) => coreName(run.cores, core) },
      { title: "Instr.", cell: (core) => whole(cores[core][0]) },
      { title: "IPC", cell: (core) => fixed(cores[core][1], 3) },
      { title: "LLC acc.", cell: (core) => whole(cores[core][2]) },
      { title: "Misses", cell: (core) => whole(cores[core][3]) },
      { title: "Ways", cell: (core) => whole(cores[core][4]) },
    ],
    [...cores.keys()],
  );
}

function curvesPanel({ run, chosen }: RunView, level: string): ReturnType<typeof figurePanel> {
  const title = `${level} miss curves`;
  const curvesNow = (): readonly (CoreCurve | null)[] =>
    run.track.moments[chosen.value].curves.find((each) => each.level === level)?.cores ?? [];
  const marks = (frame: Frame): (SVGElement | false)[] =>
    curvesNow().flatMap((curve, core) => {
      if (!curve) return [];
      const [misses, had, gets] = curve;
      const look = { stroke: coreColour(core), opacity: strength(core), "stroke-width": 1.5 };
      const dot = (ways: number | null, r: number, fill: string): SVGElement | false =>
        ways !== null &&
        ways >= 1 &&
        ways <= misses.length &&
        svg("circle", {
          ...look,
          cx: frame.x(ways),
          cy: frame.y(misses[Math.round(ways) - 1]),
          r,
          fill,
        });
      const points = misses.map((count, i) => [i + 1, count] as const);
      return [
        svg("path", { ...look, d: line(points, frame), fill: "none" }),
        dot(had, 5.5, frame.theme.ground),
        dot(gets, 3.2, coreColour(core)),
      ];
    });
  const figure = (): Figure => {
    const all = curvesNow().flatMap((curve) => (curve ? [curve[0]] : []));
    const ways = Math.max(2, ...all.map(({ length }) => length));
    return {
      title,
      x: { label: `${level} ways`, range: [0.5, ways + 0.25], areWhole: true },
      y: {
        label: "Misses in sampled sets",
        range: [0, 1.05 * rangeOf(all.flat())[1] || 1],
        areWhole: true,
      },
      keys: run.cores.map((label, core) => ({ label, colour: coreColour(core), dash: [] })),
      marks,
    };
  };
  const rows = () => [
    ["core", "ways", "misses", "in_force", "commanded"],
    ...curvesNow().flatMap(
      (curve, core) =>
        curve?.[0].map((count, i) => [
          run.cores[core],
          i + 1,
          count,
          Number(curve[1] === i + 1),
          Number(curve[2] === i + 1),
        ]) ?? [],
    ),
  ];
  return figurePanel(
    title,
    level === "LLC" ? 215 : 160,
    { name: `${run.name}-${level}-curves`, figure, rows },
    [run.ignoresShadowTags && level === "LLC" ? "not read by this policy" : "○ had  ● gets"],
  );
}
