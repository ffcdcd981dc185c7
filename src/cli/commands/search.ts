import type { Command } from "commander";
import { expectation, fieldsOf, formatDefault } from "../../base/settings/fields.js";
import { counted } from "../../base/settings/quantities.js";
import { onPool } from "../../engine/pool.js";
import { THREADS } from "../../engine/workers.js";
import { warnOf } from "../../output/summaries/run.js";
import { searchSummary } from "../../output/summaries/search.js";
import { print, printJson } from "../../output/terminal/output.js";
import { definitions } from "../../output/terminal/table.js";
import { withOpenTraces } from "../../setup/open-traces.js";
import {
  flagOf,
  SEARCH_OPTION_NAMES,
  type SearchOptions,
  searchSchema,
} from "../../setup/search-options.js";
import { methods } from "../../studies/search/methods/catalogue.js";
import { planSearch, refuseTooMany, roughly, type SearchPlan } from "../../studies/search/plan.js";
import { type Findings, type Judged, search } from "../../studies/search/search.js";
import {
  type ExperimentFlags,
  JOBS_FLAG,
  jobsOf,
  requestFrom,
  withExperimentFlags,
} from "../options/flags.js";

type Flags = ExperimentFlags &
  Partial<Record<keyof SearchOptions, unknown>> & { readonly dryRun?: boolean };

export function define(command: Command, signal: AbortSignal): void {
  command.argument("<method>", methods.map(({ id }) => id).join(", "));
  withExperimentFlags(command, "online policies to hold against what it finds", ["--monitor"]);
  for (const field of fieldsOf(searchSchema)) {
    const { description, type, enum: choices } = field.schema;
    const fallback = formatDefault(field);
    const help = `${description}${choices ? `: ${expectation(field.schema)}` : ""}${fallback ? ` (default: ${fallback})` : ""}`;
    command.option(
      `${flagOf(field.path)} ${type === "boolean" ? "[true|false]" : "<value>"}`,
      help,
    );
  }
  command
    .option(...JOBS_FLAG)
    .option("--dry-run", "say how many runs it would take, and stop")
    .addHelpText(
      "after",
      ["", "Methods:", ...definitions(methods.map(({ id, summary }) => [id, summary]))].join("\n"),
    )
    .action(async (method: string, file: string | undefined, flags: Flags) => {
      const given = SEARCH_OPTION_NAMES.filter((name) => flags[name] !== undefined).map((name) => ({
        path: name,
        value: flags[name],
        origin: flagOf(name),
      }));
      const request = await requestFrom(file, flags);
      const settings = [...(request.search ?? []), ...given];
      await withOpenTraces(request, { runs: "several", signal }, async (opened) =>
        carryOut(await planSearch(method, { ...opened, search: settings }), flags, signal),
      );
    });
}

async function carryOut(plan: SearchPlan, flags: Flags, signal: AbortSignal): Promise<void> {
  const threads = jobsOf(flags) ?? THREADS;
  const announcement = `search ${plan.method.id} takes at most ${roughly(plan.runs)} runs, on ${counted(threads, "thread")}`;
  if (flags.dryRun) return flags.json ? printJson(header(plan)) : print([`${announcement}.`]);
  refuseTooMany(plan);
  process.stderr.write(`waykeeper: ${announcement}\n`);
  const findings = await onPool(signal, (execute) => search(plan, execute), {
    planned: plan.runs,
    threads,
  });
  warnOf([findings.reference.result]);
  return flags.json ? printJson(toJson(plan, findings)) : print(searchSummary(plan, findings));
}

function header({
  method,
  options: { objective, slowdown, extraPower },
  runs,
}: SearchPlan): object {
  const goal = { objective, slowdown, extraPower };
  return { format: "waykeeper-search", version: 1, method: method.id, ...goal, plannedRuns: runs };
}

function toJson(plan: SearchPlan, { runs, reference, found, best, rivals }: Findings): object {
  const flat = ({ result, score, ...verdict }: Judged): object => ({ ...verdict, ...result });
  return {
    ...header(plan),
    runs,
    reference: flat(reference),
    best: flat(best),
    found: found.map(flat),
    results: rivals.map(flat),
  };
}
