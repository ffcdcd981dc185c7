import { policies } from "../../controllers/catalogue.js";
import { standInBarriers } from "../../src/experiments/barriers.js";

/** The settings that give a policy for threads its barriers. */
export function barriersFor(name, work) {
  const policy = policies.find(({ id }) => id === name);
  return policy && standInBarriers(policy, work).length > 0 ? { barriers: work } : {};
}

/** Those that run on the curves of any number of unrelated programs. */
export const ON_ANY_CURVES = policies
  .map(({ id }) => id)
  .filter((id) => !["gcd-mcr", "mcfq"].includes(id) && !barriersFor(id, 1).barriers);
