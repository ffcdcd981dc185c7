import type { Command } from "commander";
import type * as z from "zod";
import { idsOf } from "../../../controllers/definition/ids.js";
import { policyGroups } from "../../../controllers/policies/catalogue.js";
import { InputError, quote, suggest } from "../../base/errors.js";
import { fieldsOf, formatDefault } from "../../base/settings/fields.js";
import { workloads } from "../../inputs/workloads/catalogue.js";
import { parametersOf } from "../../inputs/workloads/phases.js";
import { catalogue, type Listed } from "../../output/catalogue.js";
import { shippedLines } from "../../output/summaries/suite.js";
import { bold, dim, print, printJson } from "../../output/terminal/output.js";
import { definitions } from "../../output/terminal/table.js";
import { exampleOf, models } from "../../studies/models/catalogue.js";
import { JSON_HELP } from "../options/flags.js";

type Kind = keyof typeof catalogue;

const KINDS = idsOf(catalogue);

const POLICY_HINT =
  "waykeeper explain POLICY says what one needs, and docs/choosing.md where to start.";

export function define(command: Command): void {
  command
    .argument("[kind]", KINDS.join(", "))
    .option("--json", JSON_HELP)
    .action((name: string | undefined, { json }: { json?: boolean }) => {
      const kinds = name === undefined ? KINDS : [kindNamed(name)];
      const lists = Object.fromEntries(kinds.map((kind) => [kind, catalogue[kind]]));
      if (json) printJson({ format: "waykeeper-list", version: 1, ...lists });
      else if (name === "workloads") print(workloadsInFull());
      else if (name === "models") print(modelsInFull());
      else print(kinds.flatMap((kind) => ["", bold(kind), ...entries(kind)]).slice(1));
    });
}

function kindNamed(name: string): Kind {
  const kind = KINDS.find((known) => known === name);
  if (kind) return kind;
  throw new InputError(`there is no list of ${quote(name)}. ${suggest(name, KINDS)}`);
}

function entries(kind: Kind): string[] {
  return kind === "policies" ? policiesByPurpose() : summaries(catalogue[kind]);
}

function summaries(items: readonly Listed[]): string[] {
  return definitions(items.map(({ id, summary }) => [id, summary]));
}

function policiesByPurpose(): string[] {
  const groups = policyGroups.flatMap(({ title, policies }) => [
    "",
    `  ${bold(title)}`,
    ...summaries(policies).map((line) => `  ${line}`),
  ]);
  return [...groups, "", `  ${dim(POLICY_HINT)}`];
}

function defaultsOf(parameters: z.ZodObject | undefined): string {
  const fields = parameters ? fieldsOf(parameters) : [];
  return fields.map((field) => `${field.path}=${formatDefault(field) ?? "…"}`).join(",");
}

/** Each entry has further lines under its summary. */
function inFull<Item extends Listed>(
  kind: Kind,
  items: readonly Item[],
  more: (item: Item) => string[],
): string[] {
  const rows = items.flatMap((item): [string, string][] => [
    [item.id, item.summary],
    ...more(item)
      .filter(Boolean)
      .map((line): [string, string] => ["", `  ${line}`]),
  ]);
  return [bold(kind), ...definitions(rows)];
}

function workloadsInFull(): string[] {
  return [
    ...inFull("workloads", workloads, (workload) => [defaultsOf(parametersOf(workload))]),
    "",
    ...shippedLines(),
  ];
}

function modelsInFull(): string[] {
  return inFull("models", models, (model) => [defaultsOf(model.parameters), exampleOf(model)]);
}
