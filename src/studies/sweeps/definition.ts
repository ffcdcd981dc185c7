import { hindsight } from "../../../controllers/policies/baselines/hindsight.js";
import { policies as builtIn } from "../../../controllers/policies/catalogue.js";
import { InputError, quote } from "../../base/errors.js";
import { grouped } from "../../base/settings/quantities.js";
import { readSettings, type Setting } from "../../base/settings/settings.js";
import type { SettingsFile } from "../../base/yaml/settings-file.js";
import { isPreset } from "../../inputs/machines/machine-file.js";
import { readSettingsFile, requestIn } from "../../setup/experiment-file.js";
import { copiesOf } from "../../setup/inputs.js";
import { optionsSchema } from "../../setup/options.js";
import { override, type Request } from "../../setup/request.js";
import { gridSchema, type PAIRINGS } from "../../setup/sweep-schema.js";
import { withBaseline } from "../compare/baseline.js";
import { DEFAULT_POLICIES, OPTIONAL_DEFAULT, refuseEpochs } from "../compare/compare.js";
import { BASELINE } from "../metrics/alone.js";
import { yardstickFor } from "../regret/entrants.js";
import { experimentOfFolder } from "./folder.js";
import { type Mix, namedMix, readMixes } from "./mixes.js";
import { Place } from "./place.js";
import { type PoolOptions, type Program, plainProgram, readPool } from "./pool.js";

/** In a list of policies: every built-in one but `hindsight`, wherever it applies. */
export const ALL = "all";

/** One value of a setting that varies. */
export interface Choice extends Setting {
  /** As the user wrote it. */
  readonly label: string;
}

export interface SweptPolicy {
  readonly name: string;
  /** Whether it is no failure if it does not apply to a mix. */
  readonly isOptional: boolean;
}

/** A grid, before any of it is planned. */
export interface Sweep {
  /** What all runs have in common. */
  readonly request: Request;
  readonly mixes: readonly Mix[];
  /** `lru` first. */
  readonly policies: readonly SweptPolicy[];
  /** The place of the one that the others are held against. */
  readonly baseline: number;
  /** Each setting that varies, with its values. */
  readonly axes: readonly (readonly Choice[])[];
  readonly seeds: readonly number[];
  readonly pairing: (typeof PAIRINGS)[number];
}

export async function readSweep(
  path: string,
  flags: Request,
  options: PoolOptions,
): Promise<Sweep> {
  const file = experimentOfFolder(path) ?? { ...(await readSettingsFile(path)), path };
  return sweepIn(file, path, flags, options);
}

export async function sweepIn(
  file: SettingsFile & { readonly path: string },
  path: string,
  flags: Request,
  options: PoolOptions,
): Promise<Sweep> {
  const request = override(requestIn(path, file), flags);
  refuseEpochs(request, "sweep");
  const common = readSettings(optionsSchema, request.options);
  const root = new Place(file, ["sweep"], file.content.sweep);
  const { seeds, pairing } = root.read(gridSchema, ["programs", "mixes", "settings"]);
  if (request.curves !== undefined || common.splitThreads) {
    throw new InputError(
      `${path}: a sweep takes neither curves nor splitThreads. Name a trace's threads as FILE#thread=ID`,
    );
  }
  if (common.copies)
    throw new InputError(`${path}: a sweep takes no copies. Name a program several times in a mix`);
  const isGiven = (name: string): boolean =>
    name === "machine"
      ? flags.machine !== undefined
      : [...flags.settings, ...flags.options].some((flag) => flag.path === name);
  const programs = await readPool(root.at("programs"), options);
  const pool = isGiven("instructions") ? programs.map(withoutLength) : programs;
  const own = request.cores
    ? [
        namedMix(
          request.cores
            .flatMap((core, i) => copiesOf(core, i))
            .map(({ copies, ...core }) => plainProgram(core)),
        ),
      ]
    : [];
  const listed = flags.cores ? [] : readMixes(root.at("mixes"), pool);
  const mixes = listed.length > 0 ? listed : own;
  if (mixes.length === 0) {
    throw new InputError(
      `${path} has no mix. List some under "sweep:" and "mixes:", as examples/sweep.yaml does`,
    );
  }
  if (listed.length > 0 && request.cores)
    root.at("mixes").fail("the file has both mixes and cores of its own. Make those a mix");
  const entrants = request.policies ? entrantsOf(request.policies.map(String)) : DEFAULT_ENTRANTS;
  const { names, baseline = 0 } = withBaseline(
    request,
    entrants.map(({ name }) => name),
  );
  const policies = [...names, ...yardstickFor(request, names)].map((name, i) => ({
    name,
    isOptional: i !== baseline && i < entrants.length && entrants[i].isOptional,
  }));
  const sweep = {
    request,
    mixes: mixes.map((mix) => ({
      ...mix,
      settings: mix.settings.filter((setting) => !isGiven(setting.path)),
    })),
    policies,
    baseline,
    axes: axesAt(root.at("settings")).filter(([first]) => !isGiven(first.path)),
    seeds: [...new Set((!isGiven("seed") && seeds) || [common.seed])],
    pairing,
  };
  const size = sizeOf(sweep);
  if (size > MOST_RUNS)
    throw new InputError(
      `${path} has ${describeSize(sweep)}, and the limit is ${grouped(MOST_RUNS)}. Vary fewer values`,
    );
  return sweep;
}

/** Planning takes about a millisecond for each. */
const MOST_RUNS = 10_000_000;

function factorsOf({ mixes, policies, axes, seeds }: Sweep): [count: number, noun: string][] {
  return [
    [mixes.length, "mixes"],
    [policies.length, "policies"],
    ...axes.map((values): [number, string] => [values.length, `values of ${values[0].path}`]),
    [seeds.length, "seeds"],
  ];
}

/** Without the runs alone, and with one region for each program. */
export function sizeOf(sweep: Sweep): number {
  return factorsOf(sweep).reduce((product, [count]) => product * count, 1);
}

export function describeSize(sweep: Sweep): string {
  const factors = factorsOf(sweep).filter(([count]) => count > 1);
  const product = factors.map(([count, noun]) => `${grouped(count)} ${noun}`).join(" × ");
  return `a grid of ${grouped(sizeOf(sweep))} runs (${product})`;
}

/** A region keeps its start and its weight. */
function withoutLength(program: Program): Program {
  return { ...program, regions: program.regions.map(({ instructions, ...region }) => region) };
}

const DEFAULT_ENTRANTS = DEFAULT_POLICIES.map((name) => ({
  name,
  isOptional: name === OPTIONAL_DEFAULT,
}));

function entrantsOf(given: readonly string[]): SweptPolicy[] {
  const ids = builtIn.map(({ id }) => id);
  const spelled = given.map((name) =>
    [ALL, ...ids].includes(name.toLowerCase()) ? name.toLowerCase() : name,
  );
  // It costs as much as some twenty other runs, so it must be asked for.
  const all = ids.filter((id) => id !== hindsight.id);
  const names = new Set([BASELINE, ...spelled.flatMap((name) => (name === ALL ? all : name))]);
  return [...names].map((name) => ({
    name,
    isOptional: name !== BASELINE && !spelled.includes(name),
  }));
}

function axesAt(place: Place): Choice[][] {
  return place.settings().map(({ path, value, origin }) => {
    const values: unknown[] = Array.isArray(value) ? value : [value];
    const labels = values.map(String);
    if (path === "copies") throw new InputError(`${origin}: name a program several times in a mix`);
    if (path === "baseline") throw new InputError(`${origin}: a sweep has one baseline`);
    if (path === "seed") throw new InputError(`${origin}: list seeds under "seeds:"`);
    if (values.length === 0 || new Set(labels).size < labels.length) {
      throw new InputError(
        `${origin}: ${path} needs a list of different values, but has ${quote(value)}`,
      );
    }
    return values.map((each, i) => ({
      path,
      origin,
      label: labels[i],
      value: path === "machine" && !isPreset(labels[i]) ? place.path(labels[i]) : each,
    }));
  });
}
