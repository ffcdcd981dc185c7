import { inspect } from "node:util";
import { commandText } from "../../../hw/commands/effects.js";
import type { Command } from "../../../hw/contract/command.js";
import type { Sample } from "../../../hw/contract/sample.js";
import {
  counted,
  formatChange,
  formatSi,
  grouped,
  toDigits,
} from "../../base/settings/quantities.js";
import type { Decision } from "../../loop/controller.js";
import type { Differences, Divergence, Means } from "../../studies/replay/differences.js";
import type { EpochDecision, Replay } from "../../studies/replay/replay.js";
import type { Estimate } from "../../studies/replay/what-if/estimate.js";
import { bold, dim, printable } from "../terminal/output.js";
import { type Column, definitions, table } from "../terminal/table.js";
import { settingLines } from "./power.js";
import { coreTable, noteLines, policyLine, type Row } from "./run.js";

const MOST_SIGNAL_LINES = 24;

/** `shown` are the first decisions that brought new commands. */
export function replaySummary(replay: Replay, shown: readonly EpochDecision[]): string[] {
  const { policy, log, epochs, own, diverged, divergence, differences, replayed, estimate } =
    replay;
  const source = log.policy ? `a log of ${log.policy}` : `a ${log.format} log`;
  // A real machine's samples say little without the estimate, so only its masks are shown then.
  const isOpenLoop =
    replayed && (!own || diverged !== null) && (log.policy !== undefined || !estimate);
  return [
    `${bold(printable(policy))}  ${dim(printable(`on ${counted(epochs, "epoch")} of ${source}, ${counted(log.cores.length, "core")}`))}`,
    ...(differences ? verdictLines(replay, differences) : []),
    ...(isOpenLoop
      ? [
          `These decisions had no effect on the samples, which are those of the logged run.${estimate ? "" : " --what-if estimates their effect."}`,
        ]
      : []),
    ...(differences?.initial
      ? ["", bold("Before the first epoch"), ...definitions(bothRows(differences.initial))]
      : []),
    ...(divergence ? divergenceLines(divergence, log.cores) : []),
    ...(log.policy || estimate ? [] : decisionLines(replay.initial, shown)),
    ...(isOpenLoop ? ["", ...meansTable(replay, replayed)] : []),
    ...(estimate ? estimateLines(estimate) : []),
    ...noteLines([replay, ...(estimate ? [estimate.result] : [])]),
  ];
}

function verdictLines({ diverged, epochs, own }: Replay, differences: Differences): string[] {
  const { stretches, settings, meanWaysApart, mostWaysApart, state } = differences;
  if (diverged === null) {
    return [
      state === null
        ? "Every command and state is as logged."
        : `Every command is as logged, but the states differ, first in epoch ${state}.`,
    ];
  }
  const listed = stretches.map(([first, last]) =>
    first === last ? `${first}` : `${first} to ${last}`,
  );
  const isAll =
    stretches.reduce((count, [first, last]) => count + last - first + 1, 0) === differences.epochs;
  const where = listed.length > 0 ? `: ${listed.join(", ")}${isAll ? "" : " and more"}` : "";
  const far =
    mostWaysApart > 0
      ? `, by ${toDigits(meanWaysApart, 3)} ways in the mean over all epochs and ${mostWaysApart} at most`
      : "";
  return [
    `${own ? "DIVERGES from the log. " : ""}The commands differ ${differences.initial ? "at the start, and " : ""}in ${grouped(differences.epochs)} of ${counted(epochs, "epoch")}${where}.`,
    `The settings that they lead to differ in ${grouped(settings)}${far}.`,
  ];
}

function bothRows(both: Pick<Divergence, "logged" | "replayed">): [string, string][] {
  return Object.entries(both).map(([title, { state, commands }]) => [
    title,
    `${commandsText(commands)}, in state ${state}`,
  ]);
}

function divergenceLines(
  { epoch, logged, replayed, sample, signals }: Divergence,
  names: readonly string[],
): string[] {
  const signalLines = signals.flatMap((signal) =>
    signal === sample
      ? "the sample itself"
      : inspect(signal, { depth: 5, breakLength: 100, compact: 5, maxArrayLength: 64 })
          .replace(/(?<=[\d,]|\[)\n\s*(?=[-\d\]])/g, " ")
          .split("\n"),
  );
  const shown =
    signalLines.length > MOST_SIGNAL_LINES
      ? [...signalLines.slice(0, MOST_SIGNAL_LINES), "… --json has all of it"]
      : signalLines;
  return [
    "",
    `${bold("First difference")}  ${dim(`after epoch ${epoch}`)}`,
    ...definitions([
      ...bothRows({ logged, replayed }),
      ...(shown.length === 0 ? ["none: it took no step"] : shown).map(
        (line, i): [string, string] => [i === 0 ? "signal" : "", line],
      ),
    ]),
    ...sampleTable(sample, names).map((line) => `  ${line}`),
  ];
}

function sampleTable({ cores }: Sample, names: readonly string[]): string[] {
  return table(
    [
      { title: "sample", alignLeft: true, cell: ({ name }) => name },
      { title: "IPC", cell: ({ ipc }) => ipc.toFixed(3) },
      { title: "LLC accesses", cell: ({ llc }) => grouped(llc.accesses) },
      { title: "misses", cell: ({ llc }) => grouped(llc.misses) },
      { title: "ways", cell: ({ ways }) => String(ways ?? "") },
      { title: "shadow-tag hits", alignLeft: true, cell: ({ umon }) => umon?.hits.join(" ") ?? "" },
    ],
    cores.map((core, i) => ({ ...core, name: names[i] })),
  );
}

function commandsText(commands: readonly Command[]): string {
  return commands.map(commandText).join("; ") || "no command";
}

/** For a log that is still being written. */
export function liveDecisionLine({ epoch, state, commands }: EpochDecision): string {
  return printable(`epoch ${epoch}  ${state}  ${commandsText(commands)}`);
}

function decisionLines(initial: Decision | undefined, shown: readonly EpochDecision[]): string[] {
  const rows = [...(initial?.commands.length ? [{ ...initial, epoch: "start" }] : []), ...shown];
  if (rows.length === 0) return [];
  return [
    "",
    `${bold("Decisions")}  ${dim("the first that bring new commands; --json has all")}`,
    ...table<(typeof rows)[number]>(
      [
        { title: "epoch", cell: ({ epoch }) => String(epoch) },
        { title: "state", alignLeft: true, cell: ({ state }) => state },
        { title: "commands", alignLeft: true, cell: ({ commands }) => commandsText(commands) },
      ],
      rows,
    ),
  ];
}

function meansTable({ log, logged }: Replay, replayed: Means): string[] {
  const rows: [string, (means: Means) => string][] = [
    ...log.cores.map((name, core): [string, (means: Means) => string] => [
      `mean ways of ${name}`,
      ({ ways }) => ways[core].toFixed(2),
    ]),
    ["mean MHz", ({ mhz }) => mhz.toFixed(0)],
    ["reconfigurations", ({ changes }) => grouped(changes)],
  ];
  return table(
    [
      { title: "as commanded", alignLeft: true, cell: ([title]) => title },
      { title: "logged", cell: ([, cell]) => (logged ? cell(logged) : "") },
      { title: "replayed", cell: ([, cell]) => cell(replayed) },
    ],
    rows,
  );
}

function estimateLines(estimate: Estimate): string[] {
  const { job, result, logged } = estimate;
  const ofLog = (
    title: string,
    cell: (own: (typeof logged.cores)[number], row: Row) => string,
  ): Column<Row> => ({
    title,
    cell: (row) => (row.core === undefined ? "" : cell(logged.cores[row.core], row)),
  });
  const masks = result.cores.flatMap(({ mask }) => mask ?? []);
  const { joules } = result.energy;
  const energy = logged.joules
    ? `, ${formatChange(joules / logged.joules)} against the log's ${formatSi(logged.joules, "J")}`
    : ", by the machine's illustrative table";
  return [
    "",
    `${bold("What if")}  ${dim("an estimate in closed loop, on curves made from the log")}`,
    policyLine(job, result),
    ...coreTable(job, estimate, [
      ofLog("logged IPC", ({ instructions, cycles }) => (instructions / cycles).toFixed(3)),
      ofLog("change", ({ instructions, cycles }, { ipc }) =>
        formatChange((ipc * cycles) / instructions),
      ),
      ofLog("logged MPKI", ({ instructions, llcMisses }) =>
        llcMisses === undefined ? "" : ((1000 * llcMisses) / instructions).toFixed(2),
      ),
    ]),
    ...settingLines(job, estimate),
    ...(masks.length > 0 ? [`It ends with the masks ${masks}.`] : []),
    `The energy is ${formatSi(joules, "J")}${energy}.`,
  ];
}
