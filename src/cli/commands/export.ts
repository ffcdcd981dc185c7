import type { Command } from "commander";
import * as z from "zod";
import { waysOfMask } from "../../../hw/contract/masks.js";
import { LIMITS } from "../../../hw/feasibility/machine.js";
import { InputError, quote } from "../../base/errors.js";
import { counted } from "../../base/settings/quantities.js";
import { readSettings } from "../../base/settings/settings.js";
import { type LogOptions, withLog } from "../../inputs/logs/log.js";
import { machineSchema } from "../../inputs/machines/machine-schema.js";
import { readControl } from "../../inputs/machines/resctrl.js";
import { exportCsv } from "../../output/export/csv.js";
import { CurveTable } from "../../output/export/curves.js";
import { exportResctrl, type Schemata } from "../../output/export/resctrl.js";
import { printable, warn } from "../../output/terminal/output.js";
import { refuseOverwriting, refuseWithin } from "../../setup/overwriting.js";
import { JSON_HELP, settingsOfFlags } from "../options/flags.js";
import {
  FORMAT_FLAG,
  LOG_HELP,
  type LogFlags,
  logOptionsOf,
  withChoiceFlags,
} from "../options/log-flags.js";
import { withSpool } from "../options/spool.js";

const choices = z.object({
  as: z.enum(["csv", "resctrl", "curves"]),
  epoch: z.int().min(0).optional(),
  core: z.int().min(0).optional(),
  resource: z.enum(["L3", "L2"]).default("L3"),
  mhz: z.number().positive().optional(),
});

type Choices = z.output<typeof choices>;

interface Flags extends Partial<Record<keyof Choices, string>>, LogFlags {
  readonly output?: string;
  readonly resctrl?: string;
  readonly ways?: string;
  readonly json?: boolean;
}

interface Task extends Choices {
  readonly paths: readonly string[];
  readonly flags: Flags;
  readonly options: LogOptions;
  write(text: string): void;
}

/** The flags that only some forms take, and how each is written. That gives its warnings. */
const FORMS: Record<
  Choices["as"],
  { flags: readonly (keyof Flags)[]; run(task: Task): Promise<readonly string[]> }
> = {
  csv: {
    flags: [],
    run: ({ paths, options, write }) =>
      withLog(paths[0], options, (log) => exportCsv(log, write).then(() => log.reading.warnings)),
  },
  resctrl: {
    flags: ["epoch", "core", "resctrl", "resource", "json"],
    async run({ paths, options, flags, epoch, core, resource, write }) {
      const schemata = await withLog(paths[0], options, (log) =>
        exportResctrl(log, { epoch, resource, folder: flags.resctrl }),
      );
      write(flags.json ? `${JSON.stringify(schemata, null, 2)}\n` : textOf(schemata, core));
      return schemata.warnings;
    },
  },
  curves: {
    flags: ["ways", "mhz", "resctrl", "resource"],
    async run({ paths, options, flags, mhz, resource, write }) {
      const ways = flags.ways === undefined ? [] : waysIn(flags.ways, paths.length);
      const control =
        flags.resctrl === undefined ? undefined : readControl(flags.resctrl, resource);
      const table = new CurveTable({
        mhz: mhz ?? machineSchema.parse({}).core.mhz,
        isGiven: mhz !== undefined,
      });
      for (const [i, path] of paths.entries())
        await withLog(path, options, (log) => table.add(log, ways[i]));
      write(table.text(control?.width));
      return [...table.warnings];
    },
  },
};

export function define(command: Command, signal: AbortSignal): void {
  command
    .argument("<log...>", `${LOG_HELP}. Only curves takes several`)
    .option(...FORMAT_FLAG)
    .requiredOption(
      "--as <form>",
      "csv, a row for each epoch and core; resctrl, an allocation as schemata; or curves, for --curves",
    )
    .option("-o, --output <file>", "in place of standard output");
  withChoiceFlags(command)
    .option("--epoch <n>", "resctrl: the allocation in force in this epoch (default: the last)")
    .option("--core <n>", "resctrl: only this core's schemata, ready to be written to its group")
    .option(
      "--resctrl <folder>",
      "resctrl, curves: follow the machine of this mount, which is only read",
    )
    .option("--resource <name>", "resctrl, curves: L3 or L2 (default: L3)")
    .option("--ways <n|mask,…>", "curves: under which each log was taken, where it does not say")
    .option("--mhz <n>", "curves: the clock, for logs that have IPC and no cycles (default: 2000)")
    .option("--json", `resctrl: ${JSON_HELP}`)
    .action(async (paths: string[], flags: Flags) => {
      const chosen = readSettings(choices, settingsOfFlags(choices, flags));
      refuseMisfits(chosen, flags, paths);
      const options = { ...logOptionsOf(flags), signal };
      await withSpool(async (spool) => {
        const write = (text: string): void => spool.write(text);
        warn(await FORMS[chosen.as].run({ ...chosen, paths, flags, options, write }));
        await spool.release(flags.output);
      });
    });
}

function refuseMisfits({ as, core }: Choices, flags: Flags, paths: readonly string[]): void {
  for (const [form, { flags: own }] of Object.entries(FORMS)) {
    const stray = own.find((name) => flags[name] !== undefined && !FORMS[as].flags.includes(name));
    if (stray) throw new InputError(`--${stray} goes with --as ${form}, not --as ${as}`);
  }
  if (paths.length > 1 && as !== "curves")
    throw new InputError(`--as ${as} takes one log, not ${paths.length}`);
  if (flags.json && core !== undefined)
    throw new InputError("--json has a group for every core, so it takes no --core");
  const { output, resctrl } = flags;
  if (output !== undefined) refuseOverwriting("output", output, paths);
  if (output !== undefined && resctrl !== undefined) refuseWithin(resctrl, output, "export");
}

function waysIn(text: string, logs: number): number[] {
  const counts = text.split(",").map((each) => {
    const count = /^0x/i.test(each) ? (waysOfMask(each)?.length ?? 0) : Number(each);
    if (Number.isInteger(count) && count >= 1 && count <= LIMITS.ways) return count;
    throw new InputError(
      `--ways has ${quote(each)}, but takes counts from 1 to ${LIMITS.ways}, or masks such as 0x7f`,
    );
  });
  if (counts.length === logs) return counts;
  throw new InputError(`--ways has ${counted(counts.length, "value")} for ${counted(logs, "log")}`);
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
