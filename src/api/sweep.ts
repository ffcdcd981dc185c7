import { InputError } from "../base/errors.js";
import { withTemporaryFolder } from "../base/files/temporary-folder.js";
import { runLocally } from "../engine/local-sweep.js";
import { threadsFor } from "../engine/workers.js";
import type { PAIRINGS } from "../setup/sweep-schema.js";
import type { StudyData } from "../studies/page-data/study-data.js";
import { collect, prepareFolder } from "../studies/sweeps/collect.js";
import { readSweep, sweepIn } from "../studies/sweeps/definition.js";
import { Grid } from "../studies/sweeps/grid.js";
import { countRuns, entriesOf, missingRuns, WHOLE } from "../studies/sweeps/run-list.js";
import { Store } from "../studies/sweeps/store.js";
import type { RunOptions } from "./run.js";
import { requestOf } from "./run.js";

/** The flags of `waykeeper sweep`, and the keys that its file has under `sweep`. */
export interface SweepOptions
  extends Pick<
    RunOptions,
    "machine" | "set" | "instructions" | "warmup" | "skip" | "epoch" | "signal"
  > {
  /** An experiment file or a folder of traces, in place of the five keys below. */
  readonly file?: string;
  readonly mixes?: readonly (readonly string[] | Readonly<Record<string, unknown>>)[];
  readonly programs?: readonly Readonly<Record<string, unknown>>[];
  readonly settings?: Readonly<Record<string, readonly unknown[]>>;
  readonly seeds?: readonly number[];
  readonly pairing?: (typeof PAIRINGS)[number];
  /** Built-in ids or files, with their parameters as in `ucp:decay=0.9`. */
  readonly policy?: string | readonly string[];
  /** The policy that the others are held against. By default `lru`. */
  readonly baseline?: string;
  readonly regret?: boolean;
  readonly traceDir?: string;
  /** The folder that keeps the runs and the tables, so that a later call makes only what is new. By default none is kept. */
  readonly out?: string;
  /** Runs at once. By default the computer's cores. */
  readonly jobs?: number;
}

/** Gives what `sweep --json` prints. A run that fails is listed there, and is no error. */
export async function sweep(options: SweepOptions): Promise<StudyData> {
  const { file, mixes, programs, settings, seeds, pairing, policy, ...others } = options;
  const { traceDir, out, jobs, signal = new AbortController().signal, ...rest } = others;
  const threads = threadsFor(jobs, "sweep");
  if ([policy ?? []].flat().some((name) => typeof name !== "string"))
    throw new InputError("sweep stores its runs by name, so each policy must be an id or a file");
  const grid = Object.entries({ mixes, programs, settings, seeds, pairing }).filter(
    ([, own]) => own,
  );
  if (file !== undefined && grid.length > 0)
    throw new InputError(`sweep takes a file or ${grid[0][0]}, and not both`);

  const flags = requestOf(rest, "sweep", policy);
  const warnings: string[] = [];
  const pool = { traceDir, warn: (text: string) => warnings.push(text) };
  const given = {
    path: "sweep",
    content: { sweep: Object.fromEntries(grid) },
    originOf: (keys: readonly (string | number)[]) => keys.join("."),
  };
  const planned = await Grid.of(
    await (file === undefined
      ? sweepIn(given, given.path, flags, pool)
      : readSweep(file, flags, pool)),
    signal,
  );
  return withTemporaryFolder(async (temporary) => {
    const store = new Store(out ?? temporary.pathOf("sweep"));
    const { runs, stored } = await countRuns(entriesOf(planned, store, WHOLE));
    prepareFolder(store, [...(file === undefined ? [] : [file]), ...planned.files]);
    const missing = missingRuns(entriesOf(planned, store, WHOLE));
    if (stored < runs) await runLocally(missing, store, { threads, isPart: false, signal });
    const study = await collect(planned, store);
    if (!study) throw new InputError(`runs have gone from ${store.folder} while the sweep used it`);
    store.tidy();
    return { ...study, warnings: [...warnings, ...study.warnings] };
  });
}
