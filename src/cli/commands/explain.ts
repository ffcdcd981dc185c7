import type { Command } from "commander";
import { explanationLines } from "../../output/summaries/explanation.js";
import { print, printJson } from "../../output/terminal/output.js";
import { explain } from "../../studies/explain/explanation.js";
import {
  type ExperimentFlags,
  JSON_HELP,
  requestFrom,
  withMachineFlags,
} from "../options/flags.js";

export function define(command: Command): void {
  withMachineFlags(command)
    .argument("<policy>", "an id or a file")
    .option("--json", JSON_HELP)
    .action(async (source: string, flags: ExperimentFlags) => {
      const explanation = await explain(source, await requestFrom(undefined, flags));
      if (flags.json) printJson({ format: "waykeeper-explanation", version: 1, ...explanation });
      else print(explanationLines(explanation));
    });
}
