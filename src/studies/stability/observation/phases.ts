import { sum } from "../../../../hw/contract/counts.js";
import type { Sample } from "../../../../hw/contract/sample.js";
import { parsePhases, splitPhases } from "../../../inputs/workloads/phases.js";
import type { Request } from "../../../setup/request.js";
import { type Bench, withEpochs } from "./bench.js";
import { lastPart, watchedAfterChange } from "./property.js";

/**
 * What to compare the end of a run with a change with: two stretches of a run that starts in the new phase.
 * A program that is still filling its caches is slower for its age alone, so one stretch is as far into the phase.
 */
export async function watchedInLastPhase(
  bench: Bench,
  request: Request,
  epochs: number,
  other?: string,
): Promise<{ atEnd: Sample[]; asOld: Sample[] }> {
  // This run has no earlier phase that could be long.
  const length = Math.min(epochs, 2 * bench.tolerances.epochs);
  const samples = await bench.samples(withEpochs(fromLastPhase(request), length), other);
  const atEnd = watchedAfterChange(bench, samples);
  return { atEnd, asOld: lastPart(samples, 1 / 2).slice(0, atEnd.length) };
}

/** The same experiment, with each core in its last phase or step from the start. */
function fromLastPhase(request: Request): Request {
  const cores = request.cores?.map((core) => {
    if ("sequence" in core) return { sequence: core.sequence.slice(-1) };
    if ("curves" in core) return { ...core, curves: [core.curves].flat().slice(-1) };
    return "workload" in core ? { workload: splitPhases(core.workload).slice(-1)[0] } : core;
  });
  return { ...request, cores };
}

/** A workload's phases count instructions, so a slow run can be late for its change. */
export function reachesLastPhase({ cores = [] }: Request, samples: readonly Sample[]): boolean {
  return cores.every((input, core) => {
    if ("sequence" in input) return samples.some((sample) => sample.cores[core].programChanged);
    const earlier = "workload" in input ? parsePhases(input.workload).slice(0, -1) : [];
    const done = sum(samples.map((sample) => sample.cores[core].instructions));
    return done >= sum(earlier.map(({ instructions }) => instructions));
  });
}
