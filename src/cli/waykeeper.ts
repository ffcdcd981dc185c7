#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { fileError, InputError, messageOf, PolicyError } from "../errors.js";
import { addCompare } from "./commands/compare.js";
import { addExplain } from "./commands/explain.js";
import { addList } from "./commands/list.js";
import { addRun } from "./commands/run.js";
import { keepConsoleOffStandardOutput, printable } from "./terminal/output.js";

enum Status {
  Done = 0,
  Finding = 1,
  BadInput = 2,
  /** A fault of ours: EX_SOFTWARE of sysexits.h. */
  Bug = 70,
  Interrupted = 130,
}

const EXAMPLES = `
Examples:
  waykeeper compare
  waykeeper compare --trace a.champsim.xz --trace b.champsim.xz --policy lru,ucp
  waykeeper run --workload loop --workload stream --policy ucp --log run.jsonl
  waykeeper explain ucp`;

async function main(): Promise<Status> {
  const interrupt = new AbortController();
  // Only once: a second Ctrl-C kills a run that does not answer.
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => interrupt.abort());

  const program = new Command("waykeeper")
    .description("A test bench for online cache controllers")
    .version(manifest.version)
    .addHelpText("after", EXAMPLES)
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error/, "waykeeper")) })
    .exitOverride();
  addRun(program, interrupt.signal);
  addCompare(program, interrupt.signal);
  addList(program);
  addExplain(program);
  try {
    await program.parseAsync();
    return Status.Done;
  } catch (error) {
    if (!interrupt.signal.aborted) return report(error);
    complain("interrupted");
    return Status.Interrupted;
  }
}

function report(error: unknown): Status {
  if (error instanceof CommanderError) return error.exitCode === 0 ? Status.Done : Status.BadInput;
  if (error instanceof InputError || error instanceof PolicyError) {
    complain(error.message);
    return error instanceof InputError ? Status.BadInput : Status.Finding;
  }
  complain(`an unexpected error, from waykeeper or from a policy's timer: ${messageOf(error)}`);
  return Status.Bug;
}

function complain(message: string): void {
  process.stderr.write(`waykeeper: ${printable(message)}\n`);
}

keepConsoleOffStandardOutput();
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // Whoever closed the pipe has all that they want.
  if (error.code !== "EPIPE") process.exit(report(fileError("write", "standard output", error)));
});
process.stderr.on("error", () => {});
process.on("uncaughtException", (error) => process.exit(report(error)));
process.exitCode = await main();
