import type { Job } from "../../setup/job.js";
import type { Request } from "../../setup/request.js";
import { readTolerances } from "../../setup/tolerances.js";
import type { Verdict } from "./rejudge.js";

/** A counterexample names the property that it breaks. Any other experiment need not load the judges. */
export async function verdictOn(
  request: Request,
  job: Job,
  signal: AbortSignal,
): Promise<Verdict | undefined> {
  const { property, ...tolerances } = readTolerances(request.settings);
  if (!property) return undefined;
  const { rejudge } = await import("./rejudge.js");
  return rejudge(request, job, { ...tolerances, property }, signal);
}
