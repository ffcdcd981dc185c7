import type { MachineDescription } from "../../../../hw/contract/description.js";
import { InputError, quote, suggest } from "../../../base/errors.js";
import { phaseOf, programsByName, refuseOtherLine } from "../../../inputs/profiles/as-curves.js";
import { isProfileFile, readProfile } from "../../../inputs/profiles/file.js";
import type { Profile } from "../../../inputs/profiles/profile.js";
import { machineOf } from "../../../setup/curves-file.js";
import type { Job } from "../../../setup/job.js";
import { withMeasuredMix } from "../../../setup/measured-mix.js";
import type { Request } from "../../../setup/request.js";
import type { ProfileOptions } from "../../profiles/measure.js";
import { planMix, profileOf } from "../../profiles/plan.js";
import type { Question } from "./model.js";

export interface Profiled extends Profile {
  readonly machine: MachineDescription;
  /** Absent for a saved profile. */
  readonly mix?: Job;
}

/** The programs of a saved profile that `--workload` names, or all. Undefined without such a file. */
export async function savedProfile({ request, verify }: Question): Promise<Profiled | undefined> {
  const { curves: path, cores } = request;
  if (path === undefined) return undefined;
  if (verify) {
    throw new InputError(
      `--verify runs the programs themselves, and ${path} has only their curves. Give traces or workloads`,
    );
  }
  if (!isProfileFile(path)) return undefined;
  const profile = await readProfile(path);
  const known = programsByName(profile);
  const names = cores?.flatMap((core) => {
    if (!("workload" in core))
      throw new InputError(`with ${path}, name its programs with --workload`);
    return known.has(core.workload) ? core.workload : core.workload.split(",");
  });
  const programs = (names ?? [...known.keys()]).map((name) => {
    const program = known.get(name.trim());
    if (program) return { ...program, name: name.trim() };
    throw new InputError(
      `${path} has no program ${quote(name)}. ${suggest(name, [...known.keys()])}`,
    );
  });
  const threads = programs.reduce(
    (most, program) => Math.max(most, program.threads),
    programs.length,
  );
  const machine = await machineOf(request, threads);
  refuseOtherLine(path, profile, machine);
  return { ...profile, programs, machine };
}

/** The request with its saved profile as the cores' curves, so that planning need not read the file again. */
export async function onSavedCurves(
  request: Request,
  saved: Profile | undefined,
): Promise<Request> {
  const { curves: path, ...rest } = request;
  if (path === undefined || !saved) return request;
  const machine = await machineOf(request, saved.programs.length);
  const programs = new Map(
    saved.programs.map((program) => [program.name, phaseOf(saved, program, machine)]),
  );
  return withMeasuredMix(rest, { path, ways: machine.llc.ways, size: machine.llc.size, programs });
}

/** The cores' own references, from a saved profile or from a pass over the programs. */
export async function profiled(
  question: Question,
  options: ProfileOptions = {},
): Promise<Profiled> {
  const { request } = question;
  const saved = await savedProfile(question);
  if (saved && (saved.level ?? "l1d") === "l1d") return saved;
  if (request.curves !== undefined) {
    throw new InputError(
      `this model needs the reuse distances of the cores' own references, which ${request.curves} lacks. Save them with profile, without --level`,
    );
  }
  const mix = await planMix(request);
  const { profile } = await profileOf(mix, options, question.profile);
  return { ...profile, machine: mix.machine, mix };
}
