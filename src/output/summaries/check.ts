import { counted } from "../../base/settings/quantities.js";
import { forShell } from "../../base/text/shell.js";
import type { Exploration, Explored } from "../../studies/stability/graph/explore.js";
import { describeSwing } from "../../studies/stability/observation/swing.js";
import type { CheckReport, PropertyResult } from "../../studies/stability/report.js";
import { bold, dim, printable } from "../terminal/output.js";
import { definitions, table } from "../terminal/table.js";
import { findingLines } from "./finding.js";

const MOST_LISTED = 5;

export function checkSummary(report: CheckReport): string[] {
  const { policy, seed, plant, cores, properties, skipped, statechart } = report;
  const [least, most] = [cores[0], cores[cores.length - 1]];
  const range = `${least < most ? `${least} to ` : ""}${counted(most, "core")}`;
  const facts = `on ${plant === "curves" ? "curves" : "a tiny simulated machine"}, ${range}, seed ${seed}`;
  const rows = [
    ...properties.map((result) => ({ name: result.name, ...verdictOf(result) })),
    ...skipped.map(({ name, reason }) => ({
      name,
      verdict: "left out",
      basis: reason,
      remark: "",
    })),
  ];
  return [
    `${bold(printable(policy))}  ${dim(facts)}`,
    ...table(
      [
        { title: "property", alignLeft: true, cell: ({ name }) => name },
        { title: "verdict", alignLeft: true, cell: ({ verdict }) => verdict },
        { title: "basis", alignLeft: true, cell: ({ basis, remark }) => basis + remark },
      ],
      rows,
    ),
    ...properties.flatMap(counterexampleLines),
    "",
    ...explorationLines(statechart),
  ];
}

function verdictOf({
  holds,
  runs,
  exhaustive,
  declared,
}: PropertyResult): Record<"verdict" | "basis" | "remark", string> {
  if (!holds) {
    const remark =
      declared &&
      (declared === "breaks" ? ", as it declares" : ", though it declares that it keeps it");
    return { verdict: "FAILS", basis: `in sampled case ${runs}`, remark: remark ?? "" };
  }
  const basis = exhaustive
    ? "exhaustive: it never takes a step"
    : `sampled: ${counted(runs, "case")}`;
  return {
    verdict: "holds",
    basis,
    remark: declared === "breaks" ? ", though it declares that it can break it" : "",
  };
}

function counterexampleLines({ name, counterexample }: PropertyResult): string[] {
  if (!counterexample) return [];
  return [
    "",
    `${bold(name)}  ${dim(printable(counterexample.case))}`,
    ...findingLines(counterexample),
    `  waykeeper run ${printable(asArgument(counterexample.file ?? ""))}`,
  ];
}

function asArgument(path: string): string {
  return forShell(path.startsWith("-") ? `./${path}` : path);
}

function explorationLines(exploration: Exploration): string[] {
  if (!exploration.exhaustive) {
    return [`${bold("Statechart")}  ${dim(printable(`not explored: ${exploration.reason}`))}`];
  }
  const { cores, states, inputs, observed, unreachable, deadEnds, faults, cycles } = exploration;
  const signals = observed
    ? `the ${counted(inputs, "signal")} seen in sampled runs`
    : counted(inputs, "input");
  const scope = `exhaustive on ${counted(cores, "core")}: ${counted(states, "state")}, under ${signals}`;
  return [
    `${bold("Statechart")}  ${dim(scope)}`,
    ...definitions([
      ["unreachable", listed(unreachable)],
      ["dead ends", listed(deadEnds)],
      ["faults", listed(faults)],
      [
        "cycles",
        cycles ? listed(byPeriod(cycles)) : "not known: there are too many steady plants to try",
      ],
    ]),
  ];
}

function byPeriod(cycles: NonNullable<Explored["cycles"]>): string[] {
  return [...new Set(cycles.map(({ period }) => period))].map((period) => {
    const alike = cycles.filter((cycle) => cycle.period === period);
    return `${alike.length} of period ${period}, such as ${describeSwing(alike[0].swing)}`;
  });
}

function listed(items: readonly string[]): string {
  const more = items.length - MOST_LISTED;
  return (
    [...items.slice(0, MOST_LISTED), ...(more > 0 ? [`${more} more`] : [])].join("; ") || "none"
  );
}
