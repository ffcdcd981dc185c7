import type { StudyData } from "../page-data/study-data.js";
import type { Grid } from "./grid.js";
import { Ranking } from "./ranking.js";
import type { Run } from "./run.js";
import { type Verdict, verdictOn } from "./scores.js";
import type { Ending, Store } from "./store.js";
import { SUMMARY_FILE } from "./summary-file.js";
import { headersOf, rowsOf } from "./tables.js";

export const [RESULTS_FILE, CORES_FILE, REPORT_FILE] = ["results.csv", "cores.csv", "report.html"];

class Unfinished extends Error {}

/** Writes a sweep's tables from its stored runs. While one has not ended, it writes nothing and gives undefined. */
export async function collect(grid: Grid, store: Store): Promise<StudyData | undefined> {
  try {
    const study = await store.write(RESULTS_FILE, (writeResults) =>
      store.write(CORES_FILE, async (writeCores) => {
        const write = ([results, cores]: [string, string]): Promise<unknown> =>
          Promise.all([writeResults(results), writeCores(cores)]);
        const ranking = new Ranking(grid.sweep);
        await write(headersOf(grid.sweep));
        for await (const of of grid.cases()) {
          const endings = new Map<Run, Ending | undefined>();
          const endingOf = (run: Run): Ending | undefined =>
            endings.set(run, endings.get(run) ?? store.endingOf(run.key)).get(run);
          const verdicts = of.cells.map((cell): Verdict => {
            const verdict = verdictOn(of, cell, endingOf);
            if (!verdict) throw new Unfinished();
            return verdict;
          });
          ranking.add(of, verdicts);
          await write(rowsOf(of, verdicts));
        }
        return ranking.result();
      }),
    );
    await store.write(SUMMARY_FILE, (write) => write(`${JSON.stringify(study)}\n`));
    return study;
  } catch (error) {
    if (error instanceof Unfinished) return undefined;
    throw error;
  }
}
