import type { Command } from "commander";
import { PROPERTY_NAMES } from "../../../controllers/definition/promises.js";
import { makeFolder } from "../../base/files/make-folder.js";
import { withWorkers } from "../../engine/workers.js";
import { PLANTS } from "../../loop/plant.js";
import { checkSummary } from "../../output/summaries/check.js";
import { print, printJson, warn } from "../../output/terminal/output.js";
import { withProgressBar } from "../../output/terminal/progress-bar.js";
import { checkOptionsSchema, DEFAULT_RUNS } from "../../studies/stability/cases/prepare.js";
import { checkStability } from "../../studies/stability/check.js";
import {
  addNames,
  addWorkload,
  CURVES_FLAG,
  type ExperimentFlags,
  JSON_HELP,
  requestFrom,
  settingsOfFlags,
  withMachineFlags,
} from "../options/flags.js";
import { Status } from "../options/status.js";

interface Flags extends ExperimentFlags, Partial<Record<"property" | "runs" | "plant", unknown>> {
  readonly out?: string;
}

const DEFAULT_FOLDER = "counterexamples";

export function define(command: Command, signal: AbortSignal): void {
  command
    .argument("<policy>", "an id or a file, perhaps with :k=v,…")
    .option("--property <name,…>", `only these: ${PROPERTY_NAMES.join(", ")}`, addNames)
    .option(
      "--runs <n>",
      `cases for each property (default: ${DEFAULT_RUNS.curves}, or ${DEFAULT_RUNS.machine} on the machine)`,
    )
    .option("--seed <n>", "for the cases (default: 1)")
    .option("--out <folder>", `where counterexamples go (default: ${DEFAULT_FOLDER})`)
    .option(
      "--plant <name>",
      `${PLANTS.join(" or ")} (default: curves, if the policy can run on them)`,
    )
    .option(...CURVES_FLAG)
    .option("--workload <name,…>", "with --curves: draw from these programs only", addWorkload)
    .option("--epoch <n[unit]>", "in place of the policy's");
  withMachineFlags(command)
    .option("--json", JSON_HELP)
    .action(async (policy: string, flags: Flags) => {
      const check = settingsOfFlags(checkOptionsSchema, flags);
      const request = {
        ...(await requestFrom(undefined, { ...flags, seed: undefined })),
        policy,
        check,
      };
      // A folder that cannot be made is found before the work, not after it.
      if (flags.out !== undefined) makeFolder(flags.out);
      const report = await withProgressBar((onProgress) =>
        withWorkers(signal, (delegate) =>
          checkStability(request, {
            out: flags.out ?? DEFAULT_FOLDER,
            execute: (part, onRun) => delegate("check", { request, part }, onRun),
            onProgress,
          }),
        ),
      );
      warn(report.warnings ?? []);
      if (flags.json) printJson(report);
      else print(checkSummary(report));
      if (report.properties.some(({ holds }) => !holds)) process.exitCode = Status.Finding;
    });
}
