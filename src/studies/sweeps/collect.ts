import { join } from "node:path";
import { hindsight } from "../../../controllers/policies/baselines/hindsight.js";
import type { Write } from "../../base/files/whole-file.js";
import { refuseOverwriting } from "../../setup/overwriting.js";
import { parseName } from "../../setup/policies/names.js";
import type { StudyData } from "../page-data/study-data.js";
import type { Case, Grid } from "./grid.js";
import { Ranking } from "./ranking.js";
import { withCaseRegrets } from "./regret.js";
import type { Run } from "./run.js";
import { type Verdict, verdictOn } from "./scores.js";
import type { Ending, Store } from "./store.js";
import { refuseNewerSweep, SUMMARY_FILE } from "./summary-file.js";
import { headersOf, rowsOf } from "./tables.js";

export const [RESULTS_FILE, CORES_FILE, REPORT_FILE] = ["results.csv", "cores.csv", "report.html"];
export const REGRET_FILE = "regret.csv";

/** Makes the folder, unless the sweep would write over one of its inputs or over a later release's tables. */
export function prepareFolder(store: Store, inputs: readonly string[]): void {
  for (const name of [RESULTS_FILE, CORES_FILE, REGRET_FILE, REPORT_FILE, SUMMARY_FILE])
    refuseOverwriting("sweep's", join(store.folder, name), inputs);
  store.create();
  refuseNewerSweep(store.folder);
}

class Unfinished extends Error {}

/** Writes a sweep's tables from its stored runs. While one has not ended, it writes nothing and gives undefined. */
export async function collect(grid: Grid, store: Store): Promise<StudyData | undefined> {
  try {
    const hasRegret = grid.sweep.policies.some(
      ({ name }) => parseName(name).source === hindsight.id,
    );
    const files = [RESULTS_FILE, CORES_FILE, ...(hasRegret ? [REGRET_FILE] : [])];
    const study = await writeAll(store, files, async (writers) => {
      const write = (tables: readonly string[]): Promise<unknown> =>
        Promise.all(writers.map((own, i) => own(tables[i])));
      const ranking = new Ranking(grid.sweep, grid.tunedPaths);
      await write(headersOf(grid.sweep));
      for await (const of of grid.cases()) {
        const verdicts = verdictsOn(of, store);
        ranking.add(of, verdicts);
        await write(rowsOf(of, verdicts, grid.sweep.baseline));
      }
      return ranking.result();
    });
    await store.write(SUMMARY_FILE, (write) => write(`${JSON.stringify(study)}\n`));
    return study;
  } catch (error) {
    if (error instanceof Unfinished) return undefined;
    throw error;
  }
}

function verdictsOn(of: Case, store: Store): readonly Verdict[] {
  const endings = new Map<Run, Ending | undefined>();
  const endingOf = (run: Run): Ending | undefined =>
    endings.set(run, endings.get(run) ?? store.endingOf(run.key)).get(run);
  const verdicts = of.cells.map((cell): Verdict => {
    const verdict = verdictOn(of, cell, endingOf);
    if (!verdict) throw new Unfinished();
    return verdict;
  });
  return withCaseRegrets(of, verdicts, endingOf);
}

/** None of the files is written if the work fails. */
function writeAll<Value>(
  store: Store,
  [name, ...others]: readonly string[],
  work: (writers: readonly Write[]) => Promise<Value>,
): Promise<Value> {
  if (name === undefined) return work([]);
  return store.write(name, (write) => writeAll(store, others, (rest) => work([write, ...rest])));
}
