import { counted, grouped } from "../../base/settings/quantities.js";
import { bold, print, printable } from "../../output/terminal/output.js";
import { definitions } from "../../output/terminal/table.js";
import { caseText } from "../../studies/page-data/study-data.js";
import { type Grid, nameOfCase } from "../../studies/sweeps/grid.js";
import { listedMix } from "../../studies/sweeps/mixes.js";
import type { Entry, RunCounts } from "../../studies/sweeps/run-list.js";

export function runCountsText({ runs, alone, stored }: RunCounts): string {
  return `${counted(runs, "run")}, ${grouped(alone)} of them alone: ${grouped(stored)} stored and ${grouped(runs - stored)} to make.`;
}

/** A mix that was given no name is called by its programs. */
function termsOf(name: string, programs: string): [string, string] {
  return [name, name === programs ? "" : programs];
}

const MOST_SHOWN = 40;

/** A line at a time, since a grid can be long. */
export async function showRuns(
  grid: Grid,
  entries: AsyncIterable<Entry>,
  runCounts: RunCounts,
  asJson: boolean,
): Promise<void> {
  const mixes = grid.sweep.mixes.map(listedMix);
  const { cost, runs: plannedRuns, ...counts } = runCounts;
  const head = JSON.stringify({
    format: "waykeeper-sweep-plan",
    version: 1,
    plannedRuns,
    ...counts,
    mixes,
  });
  if (asJson) print([`${head.slice(0, -1)},"runs":[`]);
  else
    print([
      bold("Mixes"),
      ...definitions(mixes.map(({ name, programs }) => termsOf(name, programs.join(" + ")))),
      "",
      bold("Runs"),
    ]);
  let left = plannedRuns;
  for await (const { run, of, policy, alone, isStored } of entries) {
    if (!asJson && plannedRuns - left === MOST_SHOWN) {
      print([`  and ${grouped(left)} more, which --json lists`]);
      break;
    }
    left--;
    const place = nameOfCase(of);
    const { warmup, inputs } = run.job;
    const skips = inputs.map(({ skip = 0 }) => skip);
    const from = skips.some(Boolean)
      ? `, from instruction ${skips.map(grouped).join(" and ")}`
      : "";
    print([
      asJson
        ? JSON.stringify({
            key: run.key,
            ...place,
            policy,
            alone,
            warmup,
            skips,
            stored: isStored,
          }) + (left > 0 ? "," : "")
        : printable(
            `  ${run.key.slice(0, 8)}  ${isStored ? "stored" : "new   "}  ${policy ?? `${alone} alone,`} ${policy ? "on" : "for"} ${caseText(place)}${from}`,
          ),
    ]);
  }
  if (asJson) return print(["]}"]);
  const { refusals } = grid;
  if (refusals.size > 0) print(["", bold("Refused on some mix"), ...definitions([...refusals])]);
  print(["", runCountsText(runCounts)]);
}
