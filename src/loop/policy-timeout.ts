import { InputError, quote } from "../base/errors.js";

export const TIMEOUT_VARIABLE = "WAYKEEPER_POLICY_TIMEOUT";

/** How long a policy may take over one decision. */
export function timeoutSeconds(fallback: number): number {
  const given = process.env[TIMEOUT_VARIABLE];
  const seconds = given ? Number(given) : fallback;
  if (seconds > 0) return seconds;
  throw new InputError(`${TIMEOUT_VARIABLE} is ${quote(given)}, but must be a number of seconds`);
}
