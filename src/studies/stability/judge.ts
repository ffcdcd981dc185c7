import type { PropertyName } from "../../../controllers/definition/promises.js";
import { PolicyError } from "../../base/errors.js";
import type { Request } from "../../setup/request.js";
import type { Bench } from "./observation/bench.js";
import { rowsAt } from "./observation/motion.js";
import type { Violation } from "./observation/property.js";
import { properties } from "./properties/catalogue.js";

const EPOCHS_BEFORE_ERROR = 3;

/** One property on one experiment. A run that the policy cannot finish breaks any property. */
export async function violationIn(
  bench: Bench,
  name: PropertyName,
  request: Request,
): Promise<Violation | undefined> {
  try {
    return await properties[name].judge(bench, request);
  } catch (error) {
    if (!(error instanceof PolicyError)) throw error;
    return async () => {
      const { steps, setup, error: ended } = await bench.record(request);
      const last = ended ? [...steps.keys()].slice(-EPOCHS_BEFORE_ERROR) : [];
      const summary = error.message.replace(`policy ${bench.policy.id} `, "");
      return { summary, rows: rowsAt(steps, last, setup.machine.line) };
    };
  }
}
