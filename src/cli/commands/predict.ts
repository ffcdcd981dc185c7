import type { Command } from "commander";
import { unknownName } from "../../errors.js";
import { refuseEpochs } from "../../experiments/compare.js";
import { withOpenTraces } from "../../experiments/open-traces.js";
import { models } from "../../models/catalogue.js";
import type { Figures, Prediction } from "../../models/model.js";
import { formatSize, grouped } from "../../settings/quantities.js";
import { type ExperimentFlags, requestFrom, withExperimentFlags } from "../flags.js";
import { onPool } from "../pool.js";
import { print, printJson } from "../terminal/output.js";
import { definitions, table } from "../terminal/table.js";

export function define(command: Command, signal: AbortSignal): void {
  command.argument("<model>", models.map(({ id }) => id).join(", "));
  withExperimentFlags(command)
    .option("--verify", "also simulate what is predicted, and give the error")
    .action(
      async (
        id: string,
        file: string | undefined,
        flags: ExperimentFlags & { verify?: boolean },
      ) => {
        const model = models.find((known) => known.id === id);
        if (!model) throw unknownName("model", id, models);
        const given = await requestFrom(file, flags);
        refuseEpochs(given, "predict");
        // An experiment's policies play no part, but its parameters for them are no mistake.
        const request = { ...given, overridden: given.policies };
        const prediction = await withOpenTraces(request, { runs: "several", signal }, (opened) =>
          onPool(signal, (execute) => model.predict(opened, execute, flags.verify === true)),
        );
        if (flags.json)
          printJson({ format: "waykeeper-prediction", version: 1, model: id, ...prediction });
        else print(text(prediction));
      },
    );
}

function text({ rows, summary }: Prediction): string[] {
  const columns = Object.keys(rows[0] ?? {}).map((key) => ({
    title: titleOf(key),
    alignLeft: key === "name",
    cell: (row: Figures) => cellOf(row, key),
  }));
  const figures = Object.keys(summary).map((key): [string, string] => [
    titleOf(key),
    cellOf(summary, key),
  ]);
  return [...table(columns, rows), ...(figures.length > 0 ? ["", ...definitions(figures)] : [])];
}

/** `nextMpki` is "next MPKI". */
function titleOf(key: string): string {
  const words = key.split(/(?=[A-Z])|(?<=\D{2})(?=\d)/);
  return words
    .map((word) =>
      /^(mpki|d|ipc|aptc|lru)$/i.test(word) ? word.toUpperCase() : word.toLowerCase(),
    )
    .join(" ");
}

function cellOf(figures: Figures, key: string): string {
  const value = figures[key];
  if (typeof value !== "number") return value ?? "–";
  if (key === "bytes") return formatSize(value);
  return Number.isInteger(value) ? grouped(value) : value.toFixed(4);
}
