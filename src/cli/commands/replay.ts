import type { Command } from "commander";
import { InputError } from "../../base/errors.js";
import { type Log, withLog } from "../../inputs/logs/log.js";
import { liveDecisionLine, replaySummary } from "../../output/summaries/replay.js";
import { print, say, warn } from "../../output/terminal/output.js";
import { type EpochDecision, replayLog } from "../../studies/replay/replay.js";
import { publicReplay } from "../../studies/replay/report.js";
import {
  addWorkload,
  type ExperimentFlags,
  JSON_HELP,
  requestFrom,
  withMachineFlags,
} from "../options/flags.js";
import {
  FORMAT_FLAG,
  LOG_HELP,
  type LogFlags,
  logOptionsOf,
  RESCTRL_FLAG,
  withChoiceFlags,
} from "../options/log-flags.js";
import { withSpool } from "../options/spool.js";
import { Status } from "../options/status.js";

interface Flags extends Omit<ExperimentFlags, "policy" | "format">, LogFlags {
  readonly policy?: string;
  readonly resctrl?: string;
  readonly whatIf?: boolean;
}

const MOST_SHOWN = 10;

function onOwnFile(path: string): void {
  say(`Running ${path}, the policy file that the log names.`);
}

export function define(command: Command, signal: AbortSignal): void {
  withChoiceFlags(command.argument("<log>", LOG_HELP).option(...FORMAT_FLAG))
    .option("--policy <id|file[:k=v,…]>", "the controller (default: the log's own)")
    .option(
      "--log <file>",
      "write the decisions, for export and report; with --what-if, the estimated run",
    )
    .option("--what-if", "also estimate IPC, misses and energy under it, in closed loop")
    .option("--epoch <n[unit]>", "with --what-if: its epoch")
    .option(
      "--curves <file>",
      "measured curves in CSV, or a saved profile, for monitors that the log lacks",
    )
    .option("--workload <name,…>", "with --curves: each core's program", addWorkload)
    .option(...RESCTRL_FLAG);
  withMachineFlags(command)
    .option("--json", JSON_HELP)
    .action(async (path: string, { policy, whatIf, resctrl, ...flags }: Flags) => {
      if (flags.epoch !== undefined && !whatIf) {
        throw new InputError(
          "a log's epochs cannot change, so replay takes --epoch only with --what-if",
        );
      }
      const request = {
        ...(await requestFrom(undefined, flags)),
        policy,
        whatIf,
        resctrl,
        onOwnFile,
      };
      await withSpool(async (spool) => {
        const shown: EpochDecision[] = [];
        let last = "[]";
        const onDecision = (decision: EpochDecision, { isLive }: Log): void => {
          if (flags.json) {
            // Decisions come first, so that they need not be kept until the rest is known.
            spool.write(`${decision.epoch > 0 ? "," : ""}\n    ${JSON.stringify(decision)}`);
            if (isLive) spool.releaseSoFar();
          } else if (decision.commands.length > 0 && JSON.stringify(decision.commands) !== last) {
            last = JSON.stringify(decision.commands);
            if (isLive) print([liveDecisionLine(decision)]);
            if (shown.length < MOST_SHOWN) shown.push(decision);
          }
        };
        spool.write('{\n  "decisions": [');
        const replay = await withLog(path, { ...logOptionsOf(flags), signal }, (log) =>
          replayLog(log, request, { signal, onDecision: (decision) => onDecision(decision, log) }),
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
