import type { Fact, ReportData, RunData } from "../../../studies/page-data/data.js";
import { facts, html } from "./dom.js";

/** The foot of the page: what ran on what, and how to make it again. */
export function setup({ runs, baseline, command, version }: ReportData): HTMLElement {
  const common =
    baseline === undefined || runs.length === 1
      ? []
      : runs[0].notes.filter((note) => runs.every(({ notes }) => notes.includes(note)));
  return html(
    "footer",
    {},
    html("h2", {}, "Setup"),
    html(
      "div",
      { class: "pair" },
      ...blocks(runs, "Machine", ({ machine }) => machine),
      ...blocks(runs, "Inputs", ({ inputs }) => inputs),
    ),
    ...common.map((note) => html("p", { class: "small" }, note)),
    html("h3", {}, "To make this page again"),
    html("pre", { tabindex: 0 }, command),
    html("p", { class: "small" }, `Made by waykeeper ${version}.`),
  );
}

/** Runs that have the same share one. */
function blocks(
  runs: readonly RunData[],
  title: string,
  of: (run: RunData) => readonly Fact[],
): HTMLElement[] {
  const kinds = [
    ...new Set(runs.filter((run) => of(run).length > 0).map((run) => JSON.stringify(of(run)))),
  ];
  return kinds.map((kind) => {
    const alike = runs.filter((run) => JSON.stringify(of(run)) === kind);
    const whose = alike.length < runs.length && ` of ${alike.map(({ name }) => name).join(", ")}`;
    return html("div", {}, html("h3", {}, title, whose), facts(of(alike[0])));
  });
}
