import type { Moment, MomentDecision, RunData } from "../../../studies/page-data/data.js";
import { coreName } from "./core-keys.js";
import { button, facts, html, table } from "./dom.js";
import { curvesPanel } from "./miss-curves.js";
import { fixed, short, whole, withUnit } from "./numbers.js";
import { signalPanel } from "./signal.js";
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
  const [when, reason, decision, cores] = [
    html("p", { class: "small" }),
    html("p", { class: "reason", "aria-live": "polite" }),
    html("div"),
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
    reason.textContent = moment.decision?.reason ?? "";
    cores.replaceChildren(run.cores.length > 0 ? coreTable(moment, run) : "");
    for (const { draw } of curves) draw();
  });
  const [signal, charts] = [signalPanel(view), curves.map(({ element }) => element)];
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
    reason,
    html(
      "div",
      { class: "details" },
      html("div", {}, decision, cores),
      ...(run.ignoresShadowTags ? [signal, ...charts] : [...charts, signal]),
    ),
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
  { from, to, arrows, commands }: MomentDecision,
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
      { title: "LLC ways", cell: (core) => whole(cores[core][4]) },
    ],
    [...cores.keys()],
  );
}
