import { createHash } from "node:crypto";
import { usersOfPcs } from "../../../hw/feasibility/rules.js";
import { firstStageOf, isCoupled } from "../../../hw/machine/coupling.js";
import { marksOf } from "../../../hw/machine/measurement.js";
import type { Job } from "../../setup/job.js";

/** Per core: a hash of all that its first stage depends on. A job whose cores are coupled has none. */
export function segmentKeys({ on, machine, monitors, inputs, seed, warmup }: Job): string[] {
  if (on === "curves" || isCoupled(machine, monitors)) return [];
  const needsPcs = usersOfPcs(machine).length > 0;
  const shared = [firstStageOf(machine, seed), seed, needsPcs];
  const programs = inputs.map(({ name, instructions, core, ...program }) =>
    // Only a workload's random numbers go by its core.
    JSON.stringify([shared, program, marksOf(warmup, instructions), "workload" in program && core]),
  );
  // Two cores never read one file, since one of them might not be able to follow the other.
  return programs.map((text, core) => {
    const copy = programs.slice(0, core).filter((other) => other === text).length;
    return createHash("sha256").update(`${copy}${text}`).digest("base64");
  });
}
