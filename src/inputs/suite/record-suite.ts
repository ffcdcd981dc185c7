import { spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../../../hw/tables/random.js";
import { InputError } from "../../base/errors.js";
import { findProgram } from "../../base/files/find-program.js";
import { makeFolder } from "../../base/files/make-folder.js";
import { temporaryFileError, withTemporaryFolder } from "../../base/files/temporary-folder.js";
import { writeWhole } from "../../base/files/whole-file.js";
import { buildTool } from "../traces/recording/build-tool.js";
import { expectValgrind } from "../traces/recording/programs.js";
import { type Recorded, record } from "../traces/recording/record.js";
import type { Recipe } from "./recipes.js";

/** What each program is recorded for, after its skip. */
export const SUITE_INSTRUCTIONS = 200_000_000;

/** The same for everyone, since the environment moves a program's stack and seeds its hashes. */
const ENVIRONMENT = {
  PATH: "/usr/bin:/bin:/usr/games:/usr/local/bin",
  LC_ALL: "C",
  PERL_HASH_SEED: "1",
  PYTHONHASHSEED: "1",
  OPENBLAS_NUM_THREADS: "1",
  OMP_NUM_THREADS: "1",
};

const SEED = 1;

export type SuiteEntry = {
  readonly name: string;
  readonly package: string;
  readonly file: string;
} & (
  | ({ readonly status: "recorded" } & Recorded)
  | { readonly status: "kept" | "missing" }
  | { readonly status: "failed"; readonly reason: string }
);

export interface SuiteOptions {
  readonly instructions: number;
  readonly signal: AbortSignal;
  onEntry(entry: SuiteEntry): void;
  onProgress?(recipe: Recipe, instructions: number): void;
}

/** Records those that are installed. A file appears only when it is whole, so one that is there is kept. */
export async function recordSuite(
  folder: string,
  recipes: readonly Recipe[],
  options: SuiteOptions,
): Promise<SuiteEntry[]> {
  expectValgrind();
  const tool = buildTool();
  if ("lack" in tool) {
    throw new InputError(
      `the suite would take days under lackey, and our own tool cannot be used, since ${tool.lack}`,
    );
  }
  makeFolder(folder);
  const entries: SuiteEntry[] = [];
  for (const recipe of recipes) {
    const entry = await entryOf(recipe, join(folder, `${recipe.name}.wkt`), options);
    entries.push(entry);
    options.onEntry(entry);
  }
  return entries;
}

async function entryOf(recipe: Recipe, file: string, options: SuiteOptions): Promise<SuiteEntry> {
  const named = { name: recipe.name, package: recipe.package, file };
  if (existsSync(file)) return { ...named, status: "kept" };
  if (!isInstalled(recipe)) return { ...named, status: "missing" };
  try {
    return { ...named, status: "recorded", ...(await recordRecipe(recipe, file, options)) };
  } catch (error) {
    options.signal.throwIfAborted();
    if (!(error instanceof InputError)) throw error;
    return { ...named, status: "failed", reason: error.message };
  }
}

function isInstalled({ command, probe }: Recipe): boolean {
  const [name, ...args] = probe ?? command;
  const program = findProgram(name, ENVIRONMENT.PATH);
  if (!program || !probe) return program !== undefined;
  return spawnSync(program, args, { env: ENVIRONMENT, stdio: "ignore" }).status === 0;
}

function recordRecipe(recipe: Recipe, file: string, options: SuiteOptions): Promise<Recorded> {
  const { instructions, signal } = options;
  return withTemporaryFolder(async (scratch) => {
    const cwd = scratch.pathOf("");
    try {
      for (const [name, generate] of Object.entries(recipe.inputs)) {
        writeFileSync(join(cwd, name), generate(new Random(SEED)));
      }
    } catch (cause) {
      throw temporaryFileError(cause);
    }
    if (recipe.prepare) {
      const { status, stderr } = spawnSync("/bin/sh", ["-c", recipe.prepare], {
        cwd,
        env: ENVIRONMENT,
        encoding: "utf8",
      });
      if (status !== 0)
        throw new InputError(`its input could not be prepared: ${stderr.split("\n")[0]}`);
    }
    return writeWhole(file, async (write) => {
      const recorded = await record(recipe.command, {
        ...{ skip: recipe.skip, instructions, write, signal, cwd, env: ENVIRONMENT },
        stdio: ["ignore", "ignore", "ignore"],
        onProgress: (count) => options.onProgress?.(recipe, count),
      });
      // A part of a trace must not pass for the whole when the suite is resumed.
      signal.throwIfAborted();
      if (recorded.instructions < instructions) throw new InputError(recorded.warnings.join(". "));
      return recorded;
    });
  });
}
