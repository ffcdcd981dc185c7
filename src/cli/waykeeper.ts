import { closeSync } from "node:fs";
import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { fileError, InputError, messageOf, PolicyError } from "../base/errors.js";
import { ownBeacon } from "../loop/step-beacon.js";
import { keepConsoleOffStandardOutput, printable } from "../output/terminal/output.js";
import { provideLibrary } from "../setup/policies/library.js";
import { rerunIfMemoryIsLimited } from "./memory-limit.js";
import { Status } from "./options/status.js";

/** How long a user's timers, or work that ignores Ctrl-C, may delay the end. */
const [TIMER_GRACE_MS, INTERRUPT_GRACE_MS] = [1000, 30_000];

let runsUsersCode = false;
let isEnding = false;

provideLibrary(async () => {
  const { startWatchdog } = await import("./watchdog/start.js");
  if (!runsUsersCode) startWatchdog(endLoop);
  runsUsersCode = true;
  return import("../library.js");
});

interface Subcommand {
  readonly summary: string;
  load(): Promise<{ define(command: Command, signal: AbortSignal): void }>;
}

/** Only the one that is named gets loaded, which keeps `--help` quick. */
const SUBCOMMANDS: Readonly<Record<string, Subcommand>> = {
  run: { summary: "run one policy on one mix", load: loadRun },
  compare: {
    summary: "run several policies on one mix, and each program alone",
    load: () => import("./commands/compare.js"),
  },
  sweep: {
    summary: "run a grid of mixes, policies and settings, here or on Slurm, and rank the policies",
    load: () => import("./commands/sweep.js"),
  },
  check: {
    summary: "try to shake a controller, and shrink the case in which it misbehaves",
    load: () => import("./commands/check.js"),
  },
  replay: {
    summary: "feed an interval log to a controller, and estimate what another would have done",
    load: () => import("./commands/replay.js"),
  },
  serve: {
    summary: "let another program step a run, by JSON lines on standard input and output",
    load: () => import("./commands/serve.js"),
  },
  report: {
    summary: "draw logs over time, or profiles, in one page that opens offline",
    load: () => import("./commands/report.js"),
  },
  record: {
    summary: "trace a real program with Valgrind, into a packed trace",
    load: () => import("./commands/record.js"),
  },
  inspect: {
    summary: "say what a trace or a log is and holds, and which policies can run on it",
    load: () => import("./commands/inspect.js"),
  },
  convert: {
    summary: "pack a trace, or a slice of it, for fast reading",
    load: () => import("./commands/convert.js"),
  },
  export: {
    summary: "turn logs into a tidy table, resctrl schemata or measured curves",
    load: () => import("./commands/export.js"),
  },
  search: {
    summary: "find the best fixed configuration for a mix, as a yardstick for online policies",
    load: () => import("./commands/search.js"),
  },
  profile: {
    summary: "measure reuse distances, which give the misses at every cache size in one pass",
    load: () => import("./commands/profile.js"),
  },
  predict: {
    summary: "predict contention, sizes or scaling with an analytic model",
    load: () => import("./commands/predict.js"),
  },
  list: {
    summary: "list the policies, workloads, machines and all else that has a name",
    load: () => import("./commands/list.js"),
  },
  explain: {
    summary: "show a policy's parameters, needs, promises and statechart",
    load: () => import("./commands/explain.js"),
  },
  schema: {
    summary: "print the JSON Schema of experiment or machine files, for an editor",
    load: () => import("./commands/schema.js"),
  },
};

const EXAMPLES = `
Examples:
  waykeeper compare --report report.html
  waykeeper compare --trace a.champsim.xz --trace b.champsim.xz --policy lru,ucp
  waykeeper record -o sort.wkt --instructions 5M -- sort words.txt
  waykeeper run --workload loop --workload stream --policy ucp --log run.jsonl
  waykeeper replay run.jsonl --policy min-misses --what-if
  waykeeper sweep study.yaml --out study
  waykeeper check way-adaptable
  waykeeper explain keeper`;

async function loadRun(): ReturnType<Subcommand["load"]> {
  const flag = process.argv.indexOf("--trace");
  if (flag >= 0 && flag + 1 < process.argv.length) {
    const { startReaderEarly } = await import("../inputs/traces/ahead/threads.js");
    await startReaderEarly(process.argv[flag + 1]);
  }
  return import("./commands/run.js");
}

async function main(): Promise<Status> {
  const status = await rerunIfMemoryIsLimited();
  if (status !== undefined) return status;
  const interrupt = new AbortController();
  // Only once, so that a second Ctrl-C kills the command at once.
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => interrupt.abort());
  interrupt.signal.addEventListener("abort", () => {
    setTimeout(() => exit(Status.Interrupted), INTERRUPT_GRACE_MS).unref();
  });

  const program = new Command("waykeeper")
    .description("A test bench for online cache controllers")
    .version(manifest.version)
    .addHelpText("after", EXAMPLES)
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error/, "waykeeper")) })
    .exitOverride();
  for (const [name, { summary, load }] of Object.entries(SUBCOMMANDS)) {
    const command = program.command(name).description(summary);
    if (process.argv.includes(name)) (await load()).define(command, interrupt.signal);
  }
  try {
    await program.parseAsync();
    // A command that has printed its findings has set the status.
    return process.exitCode === Status.Finding ? Status.Finding : Status.Done;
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

function endLoop(reason: string): never {
  const status = report(new PolicyError(reason));
  // Node would take the watchdog's call for a debugger's, and say that it waits for that.
  closeSync(process.stderr.fd);
  return exit(status);
}

function exit(status: Status): never {
  isEnding = true;
  process.exit(status);
}

keepConsoleOffStandardOutput();
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // Whoever closed the pipe has all that they want.
  if (error.code !== "EPIPE") exit(report(fileError("write", "standard output", error)));
});
process.stderr.on("error", () => {});
process.on("uncaughtException", (error) => exit(report(error)));
process.on("exit", () => {
  if (isEnding || !runsUsersCode) return;
  const step = ownBeacon?.step?.label;
  complain(
    step
      ? `${step} called process.exit`
      : "a policy's file called process.exit, or waits for something that never comes",
  );
  process.exitCode = Status.Finding;
});
main().then((status) => {
  isEnding = true;
  process.exitCode = status;
  // A timer that a user's code has left would keep the process alive.
  if (runsUsersCode)
    process.stdout.write("", () => setTimeout(() => exit(status), TIMER_GRACE_MS).unref());
});
