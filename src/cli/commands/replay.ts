import type { Command } from "commander";
import { InputError } from "../../base/errors.js";
import { withLog } from "../../inputs/logs/log.js";
import { replaySummary } from "../../output/summaries/replay.js";
import { print, warn } from "../../output/terminal/output.js";
import { type EpochDecision, replayLog } from "../../studies/replay/replay.js";
import { publicReplay } from "../../studies/replay/report.js";
import {
  addWorkload,
  type ExperimentFlags,
  JSON_HELP,
  requestFrom,
  withMachineFlags,
} from "../options/flags.js";
import { withLogArgument } from "../options/log-flags.js";
import { withSpool } from "../options/spool.js";
import { Status } from "../options/status.js";

interface Flags extends Omit<ExperimentFlags, "policy"> {
  readonly policy?: string;
  readonly format?: string;
  readonly whatIf?: boolean;
}

export function define(command: Command, signal: AbortSignal): void {
  withLogArgument(command)
    .option("--policy <id|file[:k=v,…]>", "the controller (default: the log's own)")
    .option("--what-if", "also estimate IPC, misses and energy under it, in closed loop")
    .option("--epoch <n[unit]>", "with --what-if: its epoch")
    .option(
      "--curves <file>",
      "measured curves in CSV, or a saved profile, for monitors that the log lacks",
    )
    .option("--workload <name,…>", "with --curves: each core's program", addWorkload);
  withMachineFlags(command)
    .option("--json", JSON_HELP)
    .action(async (path: string, { policy, format, whatIf, ...flags }: Flags) => {
      if (flags.epoch !== undefined && !whatIf) {
        throw new InputError(
          "a log's epochs cannot change, so replay takes --epoch only with --what-if",
        );
      }
      const request = { ...(await requestFrom(undefined, flags)), policy, whatIf };
      await withSpool(async (spool) => {
        const shown: EpochDecision[] = [];
        // Decisions come first, so that they need not be kept until the rest is known.
        const onDecision = (decision: EpochDecision): void =>
          flags.json
            ? spool.write(`${decision.epoch > 0 ? "," : ""}\n    ${JSON.stringify(decision)}`)
            : keepIfNew(shown, decision);
        spool.write('{\n  "decisions": [');
        const replay = await withLog(path, { format, signal }, (log) =>
          replayLog(log, request, { signal, onDecision }),
        );
        warn(replay.warnings);
        if (flags.json) {
          spool.write(`\n  ],${JSON.stringify(publicReplay(replay), null, 2).slice(1)}\n`);
          await spool.release();
        } else print(replaySummary(replay, shown));
        if (replay.own && replay.diverged !== null) process.exitCode = Status.Finding;
      });
    });
}

const MOST_SHOWN = 10;

function keepIfNew(shown: EpochDecision[], decision: EpochDecision): void {
  if (shown.length === MOST_SHOWN || decision.commands.length === 0) return;
  if (JSON.stringify(shown.at(-1)?.commands) !== JSON.stringify(decision.commands))
    shown.push(decision);
}
