import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { createJiti } from "jiti";
import type { Policy } from "../../../controllers/definition/policy.js";
import { fileError, InputError, messageOf } from "../../base/errors.js";
import { checkPolicy, isPolicy } from "./check.js";
import { loadLibrary } from "./library.js";

/** The packages that a policy may import wherever its file is. It gets the ones we run with. */
const PROVIDED = ["rxjs", "rxjs/operators", "xstate", "zod"];

/** Runs a user's TypeScript or JavaScript file, and takes its default export or only policy. */
export async function importPolicy(path: string): Promise<Policy> {
  try {
    readFileSync(path);
  } catch (cause) {
    throw fileError("read", path, cause);
  }
  const exports = await evaluate(path);
  const found = isPolicy(exports.default)
    ? [exports.default]
    : Object.values(exports).filter(isPolicy);
  if (found.length !== 1) {
    const count = found.length === 0 ? "no policy" : "several policies";
    throw new InputError(`${path} exports ${count}. Write: export default definePolicy({ … })`);
  }
  return checkPolicy(found[0], path);
}

async function evaluate(path: string): Promise<Record<string, unknown>> {
  const require = createRequire(import.meta.url);
  const virtualModules = { waykeeper: await loadLibrary() };
  for (const name of PROVIDED) {
    // A getter, so that a policy waits only for the packages that it uses.
    Object.defineProperty(virtualModules, name, { enumerable: true, get: () => require(name) });
  }
  const jiti = createJiti(import.meta.url, { virtualModules, fsCache: false, moduleCache: false });
  try {
    return await jiti.import<Record<string, unknown>>(resolve(path));
  } catch (cause) {
    const reason = messageOf(cause).split(" Require stack:")[0].trim();
    throw new InputError(`cannot load the policy ${path}: ${reason}`, { cause });
  }
}
