import type { PropertyName } from "../../../controllers/definition/promises.js";
import { PolicyError } from "../../base/errors.js";
import type { Request } from "../../setup/request.js";
import type { Prepared } from "./cases/prepare.js";
import { falsify } from "./falsify.js";
import { type Exploration, explore } from "./graph/explore.js";
import type { Finding } from "./observation/property.js";

/** A piece of a check that one thread can do: some properties, or the statechart. */
export type Part = readonly PropertyName[] | "statechart";

export interface Tried {
  readonly name: PropertyName;
  readonly runs: number;
  readonly smallest?: { readonly request: Request; readonly finding: Finding };
}

export interface PartOutcome {
  readonly tried: readonly Tried[];
  readonly exploration?: Exploration;
  readonly warnings?: readonly string[];
}

/** These look at the same runs. */
const TOGETHER: readonly PropertyName[] = ["settles", "recovers", "no-starvation", "budget"];

/** The longest first, so that the threads end together. */
export function partsOf(names: readonly PropertyName[]): Part[] {
  const together = names.filter((name) => TOGETHER.includes(name));
  const alone = names.filter((name) => !TOGETHER.includes(name)).reverse();
  return [...(together.length > 0 ? [together] : []), ...alone.map((name) => [name]), "statechart"];
}

export async function runPart(
  prepared: Prepared,
  part: Part,
  onRun: () => void,
): Promise<PartOutcome> {
  if (part === "statechart")
    return { tried: [], exploration: await explore(prepared).catch(unexplored) };
  const tried: Tried[] = [];
  for (const name of part) {
    const { runs, smallest } = await falsify(prepared, name, onRun);
    tried.push({
      name,
      runs,
      smallest: smallest && { request: smallest.request, finding: await smallest.violation() },
    });
  }
  return { tried, warnings: [...prepared.bench.warnings] };
}

/** `legal` reports a policy that cannot even start. */
function unexplored(error: unknown): Exploration {
  if (error instanceof PolicyError) return { exhaustive: false, reason: error.message };
  throw error;
}
