// How much of this computer's memory a job takes, so that none is started that cannot fit.
import { totalmem } from "node:os";
import { sum } from "../../hw/contract/counts.js";
import { coreOf, PRIVATE_LEVELS } from "../../hw/contract/description.js";
import { setsPerSample } from "../../hw/contract/geometry.js";
import { InputError, quote } from "../base/errors.js";
import { formatRoughSize, MIB, parseSize } from "../base/settings/quantities.js";
import { parsePhases } from "../inputs/workloads/phases.js";
import { programsAmong } from "./inputs.js";
import type { Job } from "./job.js";

const LIMIT_VARIABLE = "WAYKEEPER_MEMORY";

/** In bytes, from the peak resident size of runs with caches of 4 M lines. */
const COST = { thread: 64 * MIB, privateLine: 40, llcLine: 28, shadowLine: 12 };

export type Sized = Pick<Job, "machine" | "inputs"> & Partial<Pick<Job, "monitors" | "on">>;

function memoryNeededBy({ machine, inputs, monitors = [], on }: Sized): number {
  if (on === "curves") return COST.thread;
  const privateBytes = inputs.flatMap((_, core) =>
    PRIVATE_LEVELS.map((level) => coreOf(machine, core)[level]?.size ?? 0),
  );
  const llcLines = machine.llc.size / machine.line;
  const shadowLines = (monitors.length * inputs.length * llcLines) / setsPerSample(machine);
  const tables = programsAmong(inputs)
    .flatMap((input) => ("workload" in input ? parsePhases(input.workload) : []))
    .map(({ workload, parameters }) => workload.tableBytesOf?.(parameters) ?? 0);
  return (
    COST.thread +
    (COST.privateLine * sum(privateBytes)) / machine.line +
    COST.llcLine * llcLines +
    COST.shadowLine * shadowLines +
    sum(tables)
  );
}

/** What all jobs together may take. By default it leaves a tenth to the rest of the computer. */
export function memoryLimit(): number {
  const given = process.env[LIMIT_VARIABLE];
  if (!given) return 0.9 * Math.min(totalmem(), process.constrainedMemory() || totalmem());
  const bytes = parseSize(given);
  if (bytes) return bytes;
  throw new InputError(`${LIMIT_VARIABLE} is ${quote(given)}, but must be a size, such as 8GiB`);
}

/** Gives what the job needs. */
export function refuseIfTooLarge(job: Sized): number {
  const [need, limit] = [memoryNeededBy(job), memoryLimit()];
  if (need <= limit) return need;
  throw new InputError(
    `this run needs about ${formatRoughSize(need)} of memory, and the limit here is ${formatRoughSize(limit)}. ` +
      `Use smaller caches, smaller workloads or fewer cores, or set ${LIMIT_VARIABLE}`,
  );
}
