import { existsSync, realpathSync } from "node:fs";
import { dirname, resolve, sep } from "node:path";
import type { Command } from "commander";
import * as z from "zod";
import { InputError } from "../../base/errors.js";
import { counted } from "../../base/settings/quantities.js";
import { readSettings } from "../../base/settings/settings.js";
import { withLog } from "../../inputs/logs/log.js";
import { exportCsv } from "../../output/export/csv.js";
import { exportResctrl, type Schemata } from "../../output/export/resctrl.js";
import { printable, warn } from "../../output/terminal/output.js";
import { refuseOverwriting } from "../../setup/overwriting.js";
import { JSON_HELP, settingsOfFlags } from "../options/flags.js";
import { withLogArgument } from "../options/log-flags.js";
import { withSpool } from "../options/spool.js";

const choices = z.object({
  as: z.enum(["csv", "resctrl"]),
  epoch: z.int().min(0).optional(),
  core: z.int().min(0).optional(),
  resource: z.enum(["L3", "L2"]).default("L3"),
});

interface Flags extends Partial<Record<keyof typeof choices.shape, string>> {
  readonly format?: string;
  readonly output?: string;
  readonly resctrl?: string;
  readonly json?: boolean;
}

const RESCTRL_ONLY = ["epoch", "core", "resctrl", "resource", "json"] as const;

export function define(command: Command, signal: AbortSignal): void {
  withLogArgument(command)
    .requiredOption(
      "--as <form>",
      "csv, a row for each epoch and core; or resctrl, an allocation as schemata",
    )
    .option("-o, --output <file>", "in place of standard output")
    .option("--epoch <n>", "resctrl: the allocation in force in this epoch (default: the last)")
    .option("--core <n>", "resctrl: only this core's schemata, ready to be written to its group")
    .option("--resctrl <folder>", "resctrl: follow the machine of this mount, which is only read")
    .option("--resource <name>", "resctrl: L3 or L2 (default: L3)")
    .option("--json", `resctrl: ${JSON_HELP}`)
    .action(async (path: string, flags: Flags) => {
      const { as, core, ...options } = readSettings(choices, settingsOfFlags(choices, flags));
      const { format, output, resctrl: folder } = flags;
      const stray = as === "csv" && RESCTRL_ONLY.find((name) => flags[name] !== undefined);
      if (stray) throw new InputError(`--${stray} goes with --as resctrl, not --as csv`);
      if (flags.json && core !== undefined)
        throw new InputError("--json has a group for every core, so it takes no --core");
      if (output !== undefined) refuseOverwriting("output", output, [path]);
      if (output !== undefined && folder !== undefined) refuseWithin(folder, output);
      await withSpool(async (spool) => {
        const warnings = await withLog(path, { format, signal }, async (log) => {
          if (as === "csv")
            return exportCsv(log, (text) => spool.write(text)).then(() => log.reading.warnings);
          const schemata = await exportResctrl(log, { ...options, folder });
          spool.write(
            flags.json ? `${JSON.stringify(schemata, null, 2)}\n` : textOf(schemata, core),
          );
          return schemata.warnings;
        });
        warn(warnings);
        await spool.release(output);
      });
    });
}

function textOf({ groups, epoch }: Schemata, only: number | undefined): string {
  if (only === undefined) {
    return groups
      .map(
        ({ name, bits, schemata }, core) =>
          `# core ${core}, ${printable(name)}: ${counted(bits, "bit")}, as in epoch ${epoch}\n${schemata}`,
      )
      .join("");
  }
  if (only < groups.length) return groups[only].schemata;
  throw new InputError(`--core is ${only}, but the log's last core is ${groups.length - 1}`);
}

/** A write there would reconfigure a running machine. */
function refuseWithin(folder: string, output: string): void {
  const real = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));
  if ([output, dirname(output)].some((path) => (real(path) + sep).startsWith(real(folder) + sep))) {
    throw new InputError(`the output ${output} is in ${folder}, which export only reads`);
  }
}
