import { sum } from "../../hw/contract/counts.js";
import type { Machine } from "../../hw/machine/machine.js";
import { InputError } from "../base/errors.js";
import { formatClock, formatCount } from "../base/settings/quantities.js";
import { parsePhases } from "../inputs/workloads/phases.js";
import type { Job } from "../setup/job.js";

/** Longer than any stretch in which a workload that does miss has no miss. */
const LONGEST_QUIET = 30e6;

/**
 * A workload that fits its cache stops a clock of misses, and a run that only `--epochs` ends would
 * then go on for ever. Gives a check to call now and then, which throws once that is plain.
 */
export function stoppedClockCheck({ clock, inputs }: Job, machine: Machine): () => void {
  const { unit } = clock;
  const endless = inputs.flatMap((input) =>
    "workload" in input && input.instructions === undefined ? [parsePhases(input.workload)] : [],
  );
  if ((unit !== "misses" && unit !== "accesses") || endless.length === 0) return () => {};
  // A later phase of a chain may miss again.
  const chains = endless.filter(({ length }) => length > 1).flat();
  const patience = inputs.length * (LONGEST_QUIET + sum(chains.map((phase) => phase.instructions)));
  let [events, quietSince] = [-1, 0];
  return () => {
    const instructions = sum(machine.instructions);
    if (machine.eventsOf(unit) !== events)
      [events, quietSince] = [machine.eventsOf(unit), instructions];
    if (instructions - quietSince <= patience) return;
    throw new InputError(
      `the LLC has had no ${unit} in ${formatCount(patience)} instructions, so an epoch of ${formatClock(clock)} would never end. ` +
        "Give --instructions, or count the epoch in cycles",
    );
  };
}
