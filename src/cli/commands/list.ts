import type { Command } from "commander";
import { idsOf } from "../../../controllers/ids.js";
import { catalogue } from "../../catalogue.js";
import { InputError, quote, suggest } from "../../errors.js";
import { fieldsOf, formatDefault } from "../../settings/fields.js";
import { workloads } from "../../workloads/catalogue.js";
import { JSON_HELP } from "../flags.js";
import { bold, print, printJson } from "../terminal/output.js";
import { definitions } from "../terminal/table.js";

type Kind = keyof typeof catalogue;

const KINDS = idsOf(catalogue);

export function define(command: Command): void {
  command
    .argument("[kind]", KINDS.join(", "))
    .option("--json", JSON_HELP)
    .action((name: string | undefined, { json }: { json?: boolean }) => {
      const kinds = name === undefined ? KINDS : [kindNamed(name)];
      if (json) printJson(Object.fromEntries(kinds.map((kind) => [kind, catalogue[kind]])));
      else if (name === "workloads") print(workloadsInFull());
      else print(kinds.flatMap((kind) => ["", bold(kind), ...entries(kind)]).slice(1));
    });
}

function kindNamed(name: string): Kind {
  const kind = KINDS.find((known) => known === name);
  if (kind) return kind;
  throw new InputError(`there is no list of ${quote(name)}. ${suggest(name, KINDS)}`);
}

function entries(kind: Kind): string[] {
  return definitions(catalogue[kind].map(({ id, summary }) => [id, summary]));
}

function workloadsInFull(): string[] {
  const rows = workloads.flatMap(({ id, summary, parameters }): [string, string][] => {
    const defaults = fieldsOf(parameters).map((field) => `${field.path}=${formatDefault(field)}`);
    return [
      [id, summary],
      ["", `  ${defaults.join(",")}`],
    ];
  });
  return [bold("workloads"), ...definitions(rows)];
}
