import type { Command } from "commander";
import type { Promises } from "../../../controllers/definition/promises.js";
import { formatClock, percent } from "../../base/settings/quantities.js";
import { bold, print, printJson } from "../../output/terminal/output.js";
import { definitions } from "../../output/terminal/table.js";
import { BASELINE } from "../../studies/compare/compare.js";
import {
  type ExplainedParameter,
  type Explanation,
  explain,
} from "../../studies/explain/explanation.js";
import {
  type ExperimentFlags,
  JSON_HELP,
  requestFrom,
  withMachineFlags,
} from "../options/flags.js";

export function define(command: Command): void {
  withMachineFlags(command)
    .argument("<policy>", "an id or a file")
    .option("--json", JSON_HELP)
    .action(async (source: string, flags: ExperimentFlags) => {
      const explanation = await explain(source, await requestFrom(undefined, flags));
      if (flags.json) printJson({ format: "waykeeper-explanation", version: 1, ...explanation });
      else print(text(explanation));
    });
}

function text(explanation: Explanation): string[] {
  const { id, summary, credit, notes, parameters, statechart } = explanation;
  return [
    `${bold(id)}  ${summary}`,
    ...section("Source", credit ? [`  ${credit}`] : []),
    ...section("Parameters", definitions(parameters.flatMap(parameterRows))),
    ...section("Needs", definitions(needRows(explanation))),
    ...section("Promises", definitions(promiseRows(explanation.promises))),
    ...section(
      "Notes",
      notes.map((note) => `  ${note}`),
    ),
    ...section("Statechart", statechart ? ["```mermaid", statechart, "```"] : ["  none"]),
  ];
}

function parameterRows(parameter: ExplainedParameter): [string, string][] {
  const { name, description, values } = parameter;
  const range =
    parameter.default === undefined ? values : `${values}; default ${parameter.default}`;
  const lines = description ? [description, range] : [range];
  return lines.map((line, i) => [i === 0 ? `policy.${name}` : "", line]);
}

function needRows({ hardware, needsPcs, clock }: Explanation): [string, string][] {
  const { settings = {}, ...parts } = hardware;
  const rows = Object.entries({
    ...parts,
    settings: Object.entries(settings).map(([path, value]) => `${path}=${value}`),
    traces: needsPcs ? "with program counters" : [],
    epoch: formatClock(clock),
  }).map(([part, value]): [string, string] => [part, [...new Set([value].flat())].join(", ")]);
  return rows.filter(([, text]) => text !== "");
}

function promiseRows(promises: Promises): [string, string][] {
  const {
    keeps = [],
    breaks = {},
    minWays,
    slowdown,
    watts,
    service = [],
    covers = "system",
    reference = BASELINE,
  } = promises;
  const rows: [string, string | false][] = [
    ["ways", minWays !== undefined && `at least ${minWays} of the LLC for each core`],
    ["slowdown", slowdown !== undefined && `at most ${percent(slowdown)} against ${reference}`],
    [
      "power",
      watts !== undefined &&
        `of the ${covers}, at most ${watts === "reference" ? `that under ${reference}` : `${watts} W`}`,
    ],
    [
      "service",
      service.map(({ core, share }) => `${percent(share)} of core ${core}'s full speed`).join(", "),
    ],
    ["keeps", keeps.join(", ")],
    ...Object.entries(breaks).map(([name, how]): [string, string] => [`breaks ${name}`, how]),
  ];
  return rows.flatMap(([term, text]) => (text ? [[term, text]] : []));
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : ["", bold(title), ...lines];
}
