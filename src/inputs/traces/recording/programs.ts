import { closeSync, openSync, readSync } from "node:fs";
import { InputError, quote } from "../../../base/errors.js";
import { findProgram } from "../../../base/files/find-program.js";

export function expectValgrind(): void {
  if (findProgram("valgrind")) return;
  throw new InputError(
    "record needs Valgrind, which is not on the PATH. Install it with sudo apt install valgrind " +
      "on Debian or Ubuntu, or sudo dnf install valgrind on Fedora. On Windows use WSL, and on " +
      "macOS a Linux container. See valgrind.org",
  );
}

/** Valgrind would print a message of its own beside ours. */
export function checkTraceable(program: string): void {
  expectValgrind();
  if (findProgram(program)) return;
  const where = program.includes("/") ? "no executable file" : "not on the PATH";
  throw new InputError(`cannot run ${quote(program)}: it is ${where}`);
}

export function is32Bit(program: string): boolean {
  const head = Buffer.alloc(5);
  try {
    const file = openSync(findProgram(program) ?? program, "r");
    readSync(file, head);
    closeSync(file);
  } catch {
    // Valgrind says why it cannot read the program.
  }
  return head.toString("latin1") === "\x7fELF\x01";
}
