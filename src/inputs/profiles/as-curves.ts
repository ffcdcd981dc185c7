import { accessesOf, missCountOf } from "../../../controllers/predictors/histogram.js";
import { missCurveFromNone } from "../../../controllers/signals/miss-curve.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import { geometryOf } from "../../../hw/contract/geometry.js";
import { InputError } from "../../base/errors.js";
import { timingOf } from "../curves/cpi/fit-to-cpi.js";
import { type CurvePhase, phaseSchema } from "../curves/phase.js";
import { numbered } from "../logs/parsing/interval.js";
import { DATA_LEVELS, type Profile, type ProgramProfile } from "./profile.js";

/** Whether it counted positions in sets like those of this LLC. */
export function fitsLlc(
  { level }: Profile,
  { stack }: ProgramProfile,
  machine: MachineDescription,
): boolean {
  const { sets, ways } = geometryOf(machine.llc, machine.line);
  return level === "llc" && stack?.sets === sets && stack.hits.length === ways;
}

/** Programs of one name are told apart as a log's cores are. */
export function programsByName({ programs }: Profile): Map<string, ProgramProfile> {
  const seen = new Map<string, number>();
  return new Map(programs.map((program) => [numbered(program.name, seen), program]));
}

export function refuseOtherLine(
  path: string,
  { line }: Profile,
  machine: MachineDescription,
): void {
  if (line === machine.line) return;
  throw new InputError(
    `${path} counts lines of ${line} B, and the machine has ${machine.line}. Give --set line=${line}`,
  );
}

/** The LLC's misses with 0, 1, … ways. Those with none are its accesses. */
function missesByWays(
  profile: Profile,
  program: ProgramProfile,
  machine: MachineDescription,
): number[] {
  if (program.stack && fitsLlc(profile, program, machine)) return missCurveFromNone(program.stack);
  const { sets, ways } = geometryOf(machine.llc, machine.line);
  const levels = program.filtered
    ? []
    : DATA_LEVELS.slice(DATA_LEVELS.indexOf(profile.level ?? "l1d"), -1);
  const above = Math.max(0, ...levels.map((level) => (machine[level]?.size ?? 0) / machine.line));
  const misses = missCountOf(program.reuse);
  const capacityOf = (count: number): number =>
    machine.llc.inclusion === "exclusive" ? above + count * sets : Math.max(above, count * sets);
  return Array.from({ length: ways + 1 }, (_, count) => misses(capacityOf(count)));
}

/** A program as the curves plant runs it on a machine. Without measured cycles, no miss overlaps another. */
export function phaseOf(
  profile: Profile,
  program: ProgramProfile,
  machine: MachineDescription,
): CurvePhase {
  const { instructions, cycles, stack, reuse } = program;
  const [llcAccesses, ...rates] = missesByWays(profile, program, machine).map(
    (count) => count / instructions,
  );
  const perKilo = (rate: number): number => Math.min(1e6, 1000 * rate);
  const phase = {
    apki: perKilo(llcAccesses),
    llc: rates.map(perKilo),
    cpi: Math.max(0.01, 1 / machine.core.width),
  };
  if (cycles === undefined || profile.level !== "llc" || !stack) return phaseSchema.parse(phase);
  const measured = {
    llcAccesses: accessesOf(reuse) / instructions,
    llcMisses: stack.misses / instructions,
  };
  const timing = timingOf({ ...measured, cpi: cycles / instructions, boost: 1 }, machine);
  const ipc = rates.map((llcMisses) => {
    const cpi = Math.max(phase.cpi, timing.cpi({ llcAccesses, llcMisses }));
    return Math.max(1e-4, 1 / cpi);
  });
  return phaseSchema.parse({ ...phase, ipc });
}
