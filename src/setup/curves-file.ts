import type { MachineDescription } from "../../hw/contract/description.js";
import { ofHardware } from "../base/settings/prefixes.js";
import { type MeasuredCurves, readMeasuredCurves } from "../inputs/curves/measured.js";
import { describeMachine } from "../inputs/machines/machine.js";
import { machineSettings } from "../inputs/machines/machine-file.js";
import { phaseOf, programsByName, refuseOtherLine } from "../inputs/profiles/as-curves.js";
import { isProfileFile, readProfile } from "../inputs/profiles/file.js";
import type { Request } from "./request.js";

type OfMachine = Pick<Request, "cores" | "machine" | "settings">;

/** What `--curves` names: a table of measurements, or a profile as it works out on the request's machine. */
export async function readCurves(path: string, request: OfMachine): Promise<MeasuredCurves> {
  if (!isProfileFile(path)) return readMeasuredCurves(path);
  const profile = await readProfile(path);
  const named = request.cores?.flatMap((core) =>
    "workload" in core ? core.workload.split(",") : [],
  );
  const machine = await machineOf(request, named?.length || profile.programs.length);
  refuseOtherLine(path, profile, machine);
  const phases = [...programsByName(profile)].map(
    ([name, program]) => [name, phaseOf(profile, program, machine)] as const,
  );
  return { path, ways: machine.llc.ways, size: machine.llc.size, programs: new Map(phases) };
}

export async function machineOf(request: OfMachine, cores: number): Promise<MachineDescription> {
  const settings = [...(await machineSettings(request, cores)), ...request.settings];
  return describeMachine(ofHardware(settings), cores);
}
