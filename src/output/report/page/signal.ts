import type { Point, Scalar, Tables } from "../../../studies/page-data/data.js";
import { coreName } from "./core-keys.js";
import { facts, html, table } from "./dom.js";
import { type Curve, type Lines, linesPanel } from "./lines.js";
import { padded, rangeOf, short, whole } from "./numbers.js";
import type { RunView } from "./view.js";

const HEIGHT = 130;

/** What the controller went by in the chosen epoch: tables of its values, and a chart of each list. */
export function signalPanel(view: RunView): HTMLElement {
  const { run, chosen } = view;
  const { moments } = run.track;
  const labels = new Set(
    moments.flatMap(({ decision }) => decision?.tables?.lists?.map(([label]) => label) ?? []),
  );
  const charts = [...labels].map((label) => ({
    label,
    ...linesPanel(() => listChart(view, label), HEIGHT),
  }));
  const values = html("div");
  chosen.follow((span) => {
    const tables = moments[span].decision?.tables ?? {};
    values.replaceChildren(...valuesOf(tables, run.cores));
    for (const { label, element, draw } of charts) {
      element.hidden = !tables.lists?.some(([own]) => own === label);
      if (!element.hidden) draw();
    }
  });
  return html("div", { class: "signal" }, values, ...charts.map(({ element }) => element));
}

function textOf(value: Scalar | undefined): string {
  if (typeof value !== "number") return value ?? "";
  return Math.abs(value) >= 1e4 ? whole(value) : short(value);
}

function valuesOf({ byCore = [], omitted, ...tables }: Tables, cores: readonly string[]): Node[] {
  const columns = byCore.map(([title, values]) => ({
    title,
    cell: (core: number) => textOf(values[core]),
  }));
  const names = { title: "Core", cell: (core: number) => coreName(cores, core) };
  return [
    tables.facts && facts(tables.facts.map(([label, value]) => [label, textOf(value)])),
    columns.length > 0 && table([names, ...columns], [...cores.keys()]),
    omitted && html("p", { class: "small" }, `There is no room for ${omitted} more of its values.`),
  ].filter((part) => part instanceof Node);
}

function listChart({ run, chosen }: RunView, label: string): Lines {
  const { epoch, decision } = run.track.moments[chosen.value];
  const [, lists = []] = decision?.tables?.lists?.find(([own]) => own === label) ?? [];
  const isByCore = lists.length === run.cores.length;
  const curves = lists.map(
    (values, key): Curve => ({
      key,
      label: isByCore ? run.cores[key] : label,
      core: isByCore ? run.cores[key] : undefined,
      points: values.flatMap((value, i): Point[] => (value === null ? [] : [[i + 1, value]])),
    }),
  );
  const longest = Math.max(2, ...lists.map(({ length }) => length));
  return {
    title: label,
    name: `${run.name}-${label}-epoch-${epoch}`,
    x: { label: "Place in the list", range: [0.5, longest + 0.5], areWhole: true },
    y: { label: "", range: padded(rangeOf(lists.flat()), 0.06) },
    curves: () => curves.filter(({ points }) => points.length > 0),
    columns: ["series", "place", "value"],
  };
}
