import type { Command } from "commander";
import * as z from "zod";
import { InputError } from "../../base/errors.js";
import { checkWritable, writeWhole } from "../../base/files/whole-file.js";
import { sizes } from "../../base/settings/quantities.js";
import { readSettings } from "../../base/settings/settings.js";
import { onPool } from "../../engine/pool.js";
import { isProfileFile, profileText, readProfile } from "../../inputs/profiles/file.js";
import {
  DATA_LEVELS,
  type Profile,
  usualSizes,
  withCurves,
} from "../../inputs/profiles/profile.js";
import { profileSummary } from "../../output/summaries/profile.js";
import { print, warn } from "../../output/terminal/output.js";
import { withProgressBar } from "../../output/terminal/progress-bar.js";
import { filesRead } from "../../runs/run.js";
import { withOpenTraces } from "../../setup/open-traces.js";
import { refuseOverwriting } from "../../setup/overwriting.js";
import { refuseEpochs } from "../../studies/compare/compare.js";
import { measure, type ProfileOptions } from "../../studies/profiles/measure.js";
import { planMix, profileOf } from "../../studies/profiles/plan.js";
import { IGNORED } from "../../studies/profiles/thread-profiler.js";
import {
  addNames,
  type ExperimentFlags,
  requestFrom,
  settingsOfFlags,
  withExperimentFlags,
} from "../options/flags.js";
import { checkPagePath, writePage } from "../options/report-page.js";

const flagsSchema = z.object({
  sizes: sizes(2 ** 50, 0).optional(),
  level: z.enum(DATA_LEVELS).optional(),
  sample: z.string().optional(),
  ignore: z.enum(IGNORED).optional(),
  bySharing: z.boolean().optional(),
  verify: z.boolean().optional(),
});

interface Flags extends ExperimentFlags {
  readonly output?: string;
  readonly report?: string;
}

export function define(command: Command, signal: AbortSignal): void {
  withExperimentFlags(command, undefined, ["--copies", "--curves", "--epoch", "--monitor"])
    .option(
      "--sizes <size,…>",
      "of the fully associative LRU caches on the curve (default: powers of two)",
      addNames,
    )
    .option(
      "--level <level>",
      `profile what reaches ${DATA_LEVELS.join(", ")} when a core runs alone, also by set`,
    )
    .option(
      "--sample <method[:k=v,…]>",
      "profile a sample: lines[:oneIn=16], or intervals[:length=100k,skip=900k,prune=0.99]",
    )
    .option("--verify", "also take the exact profile, and give the sample's error")
    .option("--by-sharing", "give the lines that threads share histograms of their own")
    .option("--ignore <what>", `for threads: ${IGNORED.join(" or ")}, to see what either does`)
    .option("-o, --output <file>", "save the profile, which --curves, report and this command open")
    .option("--report <file>", "also draw it, in one HTML page")
    .action(async (file: string | undefined, flags: Flags) => {
      const { sizes: asked, ...options } = readSettings(
        flagsSchema,
        settingsOfFlags(flagsSchema, flags),
      );
      const { output, report } = flags;
      const isSaved = file !== undefined && isProfileFile(file);
      const profile = await (isSaved ? saved(file, flags) : taken(file, flags, options, signal));
      const shown = asked ?? usualSizes(profile);
      const text = (): string => profileText(withCurves(profile, shown));
      if (output !== undefined) await writeWhole(output, (write) => write(text()));
      if (report !== undefined)
        await writePage(report, [{ profile, sizes: asked }], { signal, onWarnings: warn });
      if (flags.json) process.stdout.write(text());
      else print(profileSummary(profile, shown));
    });
}

function checkOutputs({ output, report }: Flags, inputs: readonly string[]): void {
  if (report !== undefined) checkPagePath(report, inputs);
  if (output === undefined) return;
  refuseOverwriting("profile", output, inputs);
  checkWritable(output);
  if (output === report)
    throw new InputError(`the profile and the report cannot both be ${output}`);
}

async function taken(
  file: string | undefined,
  flags: Flags,
  options: ProfileOptions,
  signal: AbortSignal,
): Promise<Profile> {
  const given = await requestFrom(file, flags);
  refuseEpochs(given, "profile");
  const request = { ...given, overridden: given.policies };
  const use = { runs: options.bySharing ? "several" : "one", signal } as const;
  const { profile, warnings } = await withOpenTraces(request, use, async (opened) => {
    const mix = await planMix(opened);
    checkOutputs(flags, filesRead(opened, mix));
    if (mix.inputs.length > 1)
      return onPool(signal, (_, execute) => profileOf(mix, options, execute));
    // One core may read a pipe as it comes, which only this thread can.
    return withProgressBar((onProgress) =>
      profileOf(mix, options, (job) => measure(job, { signal, onProgress })),
    );
  });
  warn(warnings);
  return profile;
}

function saved(path: string, flags: Flags): Promise<Profile> {
  if (Object.keys(flags).some((key) => !["sizes", "json", "output", "report"].includes(key))) {
    throw new InputError(
      `${path} is a finished profile. It takes only --sizes, --json, --output and --report`,
    );
  }
  checkOutputs(flags, [path]);
  return readProfile(path);
}
