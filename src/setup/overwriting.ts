import { existsSync, fstatSync, realpathSync, type Stats, statSync } from "node:fs";
import { dirname, resolve, sep } from "node:path";
import { InputError } from "../base/errors.js";
import { labelOf, locate, STANDARD_INPUT } from "../inputs/traces/sources/location.js";

/** Compares the files themselves, so that links and other spellings of a path are caught. */
export function refuseOverwriting(what: string, output: string, inputs: readonly string[]): void {
  if (output === STANDARD_INPUT)
    throw new InputError(`the ${what} needs the name of a file, not "-"`);
  const target = statusOf(output);
  if (!target?.isFile()) return;
  for (const input of inputs) {
    const { path } = locate(input);
    const status = statusOf(path);
    if (status?.dev === target.dev && status.ino === target.ino) {
      throw new InputError(
        `the ${what} ${output} would overwrite an input, ${labelOf({ path })}. Give it another name`,
      );
    }
  }
}

function statusOf(path: string): Stats | undefined {
  try {
    return path === STANDARD_INPUT ? fstatSync(0) : statSync(path);
  } catch {
    // Whoever opens it says what is wrong with it.
    return undefined;
  }
}

/** A write in a resctrl mount would reconfigure a running machine. */
export function refuseWithin(folder: string, output: string, command: string): void {
  const real = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));
  if ([output, dirname(output)].some((path) => (real(path) + sep).startsWith(real(folder) + sep))) {
    throw new InputError(`the output ${output} is in ${folder}, which ${command} only reads`);
  }
}
