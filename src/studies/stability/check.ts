import type { AnyStateMachine } from "xstate";
import { blamePolicy, InputError, PolicyError } from "../../base/errors.js";
import { CHECK_PREFIX } from "../../base/settings/prefixes.js";
import { buildStatechart, descendants, transitionsOf } from "../../loop/statechart/structure.js";
import { parseName } from "../../setup/policies/names.js";
import { propertyNamed } from "./cases/named-properties.js";
import { type CheckRequest, type Prepared, whyNot } from "./cases/prepare.js";
import { describeCase, pathFrom, writeExperiment } from "./counterexample-file.js";
import { isAtRest } from "./graph/explore.js";
import { withSetting } from "./observation/bench.js";
import { nameOfTransition } from "./observation/coverage.js";
import type { CheckReport, Counterexample, PropertyResult } from "./report.js";
import type { Search } from "./search/search.js";
import type { SearchHooks } from "./search/searches.js";
import { Searches } from "./search/searches.js";
import type { Smallest } from "./search/tasks.js";
import { lossOf, worstCaseOf, worstMet } from "./worst-case.js";

export interface CheckHooks extends SearchHooks {
  /** Where counterexamples go. Without it, none is written. */
  readonly out?: string;
  /** Whether an interruption gives the verdicts so far, in place of an error. */
  readonly endsSoftly?: boolean;
}

/** A user's programs to draw the cases from. */
export interface Sources {
  readonly traces?: readonly string[];
  readonly logs?: readonly string[];
}

export async function checkStability(
  given: CheckRequest & Sources,
  hooks: CheckHooks,
): Promise<CheckReport> {
  const request = await withOwnPrograms(given, hooks.signal);
  const searches = new Searches(hooks);
  const prepared = await searches.prepare(request);
  const { bench, machines, draw, known, asked, options } = prepared;
  const names = [...known.keys()].filter((name) => asked?.includes(name) ?? true);
  const skipped = names.flatMap((name) => {
    const reason = whyNot(prepared, name);
    return reason ? { name, reason } : [];
  });
  const softly = <Value>(work: Promise<Value>): Promise<Value | undefined> =>
    work.catch((error: unknown) =>
      hooks.endsSoftly && hooks.signal?.aborted ? undefined : Promise.reject(error),
    );

  const trying = names
    .filter((name) => !whyNot(prepared, name))
    .map(async (name) => {
      const aim = { property: name };
      const isProven = holdsOnAnyPlant(name, prepared);
      const { weight, hasLongRuns } = isProven ? NEXT_TO_NO_SEARCH : propertyNamed(known, name);
      const { search, ended } = searches.start(request, prepared, aim, {
        name,
        weight,
        hasLongRuns,
      });
      await softly(ended);
      const { failed: scenario } = search;
      const smallest =
        scenario && (await softly(searches.task(request, "shrink", { aim, scenario })));
      return { name, search, smallest };
    });
  const seekWorst = async (): Promise<Pick<CheckReport, "worstLoss" | "worstCase">> => {
    const met = asked && !options.worstCase ? [] : await worstMet(searches, request);
    const worstCase = options.worstCase && (await worstCaseOf(searches, request, met, hooks.out));
    return { ...(met[0] && { worstLoss: lossOf(met[0]) }), ...(worstCase && { worstCase }) };
  };
  const [tried, statechart, worst] = await Promise.all([
    Promise.all(trying),
    softly(searches.task(request, "statechart", null)),
    softly(seekWorst()),
  ]);

  const results: PropertyResult[] = [];
  for (const { name, search, smallest } of tried.filter(({ search }) => search.runs > 0)) {
    const counterexample =
      smallest && (await counterexampleOf(name, smallest, request, prepared, hooks.out));
    results.push({ ...verdictOf(name, search, prepared), counterexample });
  }
  const warnings = [...new Set(tried.flatMap(({ search }) => [...search.warnings]))];
  const all = tried.map(({ search }) => search);
  return {
    format: "waykeeper-check",
    version: 1,
    policy: bench.policy.id,
    seed: draw.seed,
    plant: machines.plant,
    cores: machines.coreCounts.filter((count) =>
      all.some((own) => own.coverage.cores.includes(count)),
    ),
    tolerances: bench.tolerances,
    properties: results,
    skipped,
    neverTaken: transitionsNeverTaken(prepared, all),
    ...worst,
    statechart: statechart ?? { exhaustive: false, reason: "the check was interrupted" },
    ...(warnings.length > 0 && { warnings }),
    ...(hooks.signal?.aborted && { interrupted: true }),
  };
}

async function withOwnPrograms(
  { traces = [], logs = [], ...request }: CheckRequest & Sources,
  signal: AbortSignal | undefined,
): Promise<CheckRequest> {
  if (traces.length + logs.length === 0) return request;
  if (request.curves !== undefined)
    throw new InputError("check draws from --curves or from --trace and --log, and not from both");
  const { ownPrograms } = await import("./cases/own-programs.js");
  return { ...request, own: await ownPrograms(request, { traces, logs }, signal) };
}

function statechartOn({ bench, machines }: Prepared, cores: number): AnyStateMachine | undefined {
  const { policy } = bench;
  return blamePolicy(policy.id, () => buildStatechart(policy, machines.setupOn(cores)));
}

function transitionsNeverTaken(prepared: Prepared, searches: readonly Search[]): string[] {
  const cores = searches.flatMap(({ coverage }) => coverage.cores).sort((a, b) => a - b);
  // A policy that cannot even start has failed every property, and has no statechart to look at.
  if (!searches.some(({ coverage }) => coverage.epochs > 0)) return [];
  const root = statechartOn(prepared, cores.find((count) => count > 1) ?? cores[0])?.root;
  const names = (root ? descendants(root) : []).flatMap(transitionsOf).map(nameOfTransition);
  return [...new Set(names)].filter((name) => !searches.some(({ corpus }) => corpus.has(name)));
}

const NEXT_TO_NO_SEARCH = { weight: 0, hasLongRuns: false };

function holdsOnAnyPlant(name: string, prepared: Prepared): boolean {
  const { bench, machines, known } = prepared;
  if (!propertyNamed(known, name).holdsAtRest || bench.policy.program !== undefined) return false;
  try {
    return machines.coreCounts.every((cores) => isAtRest(statechartOn(prepared, cores)));
  } catch (error) {
    // A policy that cannot start fails in its first case.
    if (error instanceof PolicyError) return false;
    throw error;
  }
}

function verdictOf(name: string, search: Search, prepared: Prepared): PropertyResult {
  const { keeps = [], breaks = {} } = prepared.promises;
  const holds = !search.failed;
  return {
    name,
    holds,
    runs: search.runs,
    exhaustive: holds && holdsOnAnyPlant(name, prepared),
    declared: keeps.includes(name) ? "keeps" : breaks[name] === undefined ? undefined : "breaks",
    coverage: search.coverage,
  };
}

async function counterexampleOf(
  name: string,
  { request, finding }: Smallest,
  { policy }: CheckRequest,
  { bench, draw, known }: Prepared,
  folder: string | undefined,
): Promise<Counterexample> {
  const described = { case: describeCase(request), ...finding };
  if (folder === undefined) return described;
  const { id } = bench.policy;
  const { definedIn } = propertyNamed(known, name);
  const named = withSetting(request, `${CHECK_PREFIX}property`, name);
  const whole = definedIn
    ? withSetting(named, `${CHECK_PREFIX}definedIn`, pathFrom(folder, definedIn))
    : named;
  const file = await writeExperiment(whole, {
    folder,
    name: `${id}-${name}`,
    comment: [
      `waykeeper check, seed ${draw.seed}: ${id} breaks ${name}.`,
      `It ${finding.summary}.`,
    ],
    policy: parseName(policy).source,
  });
  return { file, ...described };
}
