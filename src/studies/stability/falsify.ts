import fc from "fast-check";
import type { PropertyName } from "../../../controllers/definition/promises.js";
import type { Request } from "../../setup/request.js";
import { scenarios } from "./cases/arbitraries.js";
import { drawScenarios } from "./cases/draw.js";
import type { Prepared } from "./cases/prepare.js";
import type { Scenario } from "./cases/scenario.js";
import { stage } from "./cases/stage.js";
import { violationIn } from "./judge.js";
import type { Violation } from "./observation/property.js";
import { properties } from "./properties/catalogue.js";

export interface Trial {
  /** The cases that were tried, up to the first that failed. */
  readonly runs: number;
  readonly smallest?: { readonly request: Request; readonly violation: Violation };
}

/** Tries a property on drawn cases, and shrinks the first that fails. */
export async function falsify(
  { bench, machines, draw }: Prepared,
  name: PropertyName,
  onRun: () => void,
): Promise<Trial> {
  const staging = properties[name].staging(bench.tolerances);
  // Many steps of shrinking change only what this property does not use.
  const judged = new Map<string, Violation | undefined>();
  let [runs, spent] = [0, 0];
  let smallest: Trial["smallest"];
  let fault: { readonly cause: unknown } | undefined;

  const holds = async (scenario: Scenario): Promise<boolean> => {
    if (!machines.coreCounts.includes(scenario.cores.length)) return true;
    const request = await stage({ bench, machines }, scenario, staging);
    const key = JSON.stringify(request);
    // The limit is a count and not a time, so that a seed fixes the result.
    if (smallest && !judged.has(key) && spent >= bench.tolerances.shrinking) return true;
    const violation = judged.has(key) ? judged.get(key) : await violationIn(bench, name, request);
    if (!smallest) {
      runs++;
      onRun();
    } else if (!judged.has(key)) spent += scenario.cores.length;
    if (violation) smallest = { request, violation };
    if (smallest) judged.set(key, violation);
    return !violation;
  };
  // An interruption or bad input must not be taken for a counterexample.
  const guarded = async (scenario: Scenario): Promise<boolean> =>
    fault !== undefined ||
    holds(scenario).catch((cause: unknown) => {
      fault = { cause };
      return true;
    });

  const examples = drawScenarios(draw).map((scenario): [Scenario] => [scenario]);
  const all = scenarios({ measured: draw.measured });
  await fc.check(fc.asyncProperty(all, guarded), {
    examples,
    numRuns: examples.length,
    seed: draw.seed,
  });
  if (fault) throw fault.cause;
  return { runs, smallest };
}
