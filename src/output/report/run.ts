import { basename } from "node:path";
import { idsOf } from "../../../controllers/definition/ids.js";
import { sum } from "../../../hw/contract/counts.js";
import { LEVELS } from "../../../hw/contract/description.js";
import type { Sample } from "../../../hw/contract/sample.js";
import { counted, formatClock, formatCount, toDigits } from "../../base/settings/quantities.js";
import type { Log } from "../../inputs/logs/log.js";
import {
  COUNTERS,
  type Counters,
  countersOf,
  ipcIn,
  ratio,
  sumKnown,
} from "../../inputs/logs/parsing/counters.js";
import type { StoredHeader } from "../../inputs/logs/parsing/header.js";
import {
  type Interval,
  inOrder,
  numbered,
  type Place,
} from "../../inputs/logs/parsing/interval.js";
import type { Outline } from "../../loop/accounts/data.js";
import { waysMovedAt } from "../../loop/change.js";
import { UNCONTROLLED } from "../../loop/controller.js";
import { Totals } from "../../runs/totals.js";
import { machineFacts } from "../../setup/facts.js";
import { loggedName } from "../../setup/policies/names.js";
import type { CoreFigures, Fact, Figures, RunData } from "../../studies/page-data/data.js";
import { importedCharts, simulatedCharts } from "./charts.js";
import { ControllerReplay } from "./controller-replay.js";
import { customCharts } from "./custom-charts.js";
import { type Diagram, KnownDiagram, ObservedDiagram } from "./diagram.js";
import { Region } from "./regions.js";
import { Track } from "./track.js";

/** Reads one log to its end. `room` is how many characters of the page its charts may take. */
export function runOf(log: Log, room: number, policyFiles: readonly string[]): Promise<RunData> {
  const { header } = log.reading;
  return header ? simulatedRun(log, header, room, policyFiles) : importedRun(log, room);
}

async function simulatedRun(
  log: Log,
  header: StoredHeader,
  room: number,
  policyFiles: readonly string[],
): Promise<RunData> {
  const { machine, inputs, clock } = header;
  const earlier = new Map<string, number>();
  const cores = inputs.map(({ name }) => numbered(name, earlier));
  const replay = new ControllerReplay(header);
  await replay.start(log, policyFiles);
  const { portrait } = replay;
  const diagram = diagramOf(header, portrait?.outline);
  const custom = customCharts(log, cores);
  const track = new Track(
    [...simulatedCharts(cores, machine, portrait ?? {}), ...custom.charts],
    diagram?.regions ?? [],
    true,
    cores,
  );
  const totals = new Totals(machine);
  const waysMovedByLevel = Object.fromEntries(LEVELS.map((level) => [level.toUpperCase(), 0]));
  let [epochs, measured] = [0, 0];
  let before: Sample | undefined;
  await eachInterval(log, (interval) => {
    const { epoch } = interval;
    if (!epoch) return;
    const control = replay.follow(epoch);
    const places = epoch.sample.cores.map(
      (core, i): Place => ({
        name: cores[i],
        counters: { ...countersOf(core, machine.line), llcWays: core.ways },
      }),
    );
    track.add({ number: epochs++, start: track.now, interval, places, control });
    diagram?.count(control, epoch.state);
    totals.add(epoch);
    if (!epoch.warmup) {
      measured++;
      for (const level of LEVELS)
        waysMovedByLevel[level.toUpperCase()] += waysMovedAt(
          level,
          before ?? epoch.sample,
          epoch.sample,
        );
    }
    before = epoch.sample;
  }).finally(() => replay.stop());

  const { obstacle } = replay;
  return {
    name: loggedName(header),
    summary: `${machine.enforcement ?? "unpartitioned"}, ${counted(epochs, "epoch")} of ${formatClock(clock)}`,
    about: portrait?.summary,
    cores,
    machine: machineFacts(header),
    inputs: inputs.map(inputFact),
    notes: [
      ...notesOf(log),
      ...custom.notes,
      ...(obstacle
        ? [
            `Transitions and signals are not shown where the log alone does not tell them: ${obstacle}.`,
          ]
        : []),
    ],
    ignoresShadowTags: portrait && !portrait.readsShadowTags,
    figures:
      measured > 0
        ? { ...figuresOf(totals, cores), waysMovedByLevel }
        : { cores: cores.map(() => ({})) },
    track: track.data((control, to) => diagram?.arrowsOf(control, to), room),
    statechart: diagram?.data(cores),
  };
}

function diagramOf({ initial }: StoredHeader, outline: Outline | undefined): Diagram | undefined {
  if (outline) return new KnownDiagram(outline);
  return initial.state === UNCONTROLLED
    ? undefined
    : new ObservedDiagram([new Region("", [initial.state])]);
}

type LoggedInput = StoredHeader["inputs"][number];

function inputFact(input: LoggedInput): Fact {
  const steps = input.sequence?.map((step) =>
    "idle" in step
      ? `idle for ${formatCount(step.idle)} cycles`
      : `${step.name}, ${programText(step)}`,
  );
  return [input.name, steps?.join("; then ") ?? programText(input)];
}

function programText({ workload, format, instructions }: LoggedInput): string {
  const kind = workload ? `the workload ${workload}` : format ? `a ${format} trace` : "curves";
  const length = instructions
    ? `, ${formatCount(instructions)} instructions`
    : format
      ? ", one pass"
      : "";
  return kind + length;
}

function figuresOf(totals: Totals, names: readonly string[]): Figures {
  const { cores, energy, control } = totals.result(
    "",
    names.map((name) => ({ name })),
  );
  return {
    joules: energy.joules,
    watts: energy.running.watts,
    reconfigurations: control.reconfigurations,
    waysMoved: control.waysMoved,
    cores: cores.map(({ instructions, cycles, idleCycles = 0, llc, seconds, programs }) =>
      coreFigures(
        { instructions, cycles: cycles - idleCycles, llcMisses: llc.misses },
        programs ? sum(programs.map((program) => program.seconds)) : seconds,
      ),
    ),
  };
}

function coreFigures(counters: Counters, seconds: number | undefined): CoreFigures {
  const { instructions, llcMisses } = counters;
  return {
    ipc: ipcIn(counters),
    mpki: ratio(llcMisses, instructions, 1000),
    speed: ratio(instructions, seconds),
  };
}

async function importedRun(log: Log, room: number): Promise<RunData> {
  const cores = log.coreNames.slice(0, MOST_CORES);
  const isTimed = log.preview.every(({ seconds }) => seconds !== undefined);
  const track = new Track(importedCharts(withoutCommonPath(cores)), [], isTimed, cores);
  const totals: Counters[] = cores.map(() => ({}));
  const whole: { epochs: number; joules?: number; memoryJoules?: number; seconds?: number } = {
    epochs: 0,
  };
  const unshown = new Set<string>();
  await eachInterval(log, (interval) => {
    const places = inOrder(interval.places, cores, (name) => unshown.size < 3 && unshown.add(name));
    track.add({ number: whole.epochs++, start: track.now, interval, places });
    whole.joules = sumKnown([whole.joules, interval.whole.joules]);
    whole.memoryJoules = sumKnown([whole.memoryJoules, interval.whole.memoryJoules]);
    whole.seconds = sumKnown([whole.seconds, interval.seconds]);
    for (const [core, { counters }] of places.entries()) {
      for (const name of ["instructions", "cycles", "llcMisses"] as const) {
        totals[core][name] = sumKnown([totals[core][name], counters[name]]);
      }
    }
  });
  const { label, sources } = log.reading;
  const { epochs, joules, seconds } = whole;
  const others = `Only the first ${MOST_CORES} cores of the log's first intervals are shown, and not ${[...unshown].join(", ")}.`;
  return {
    name: basename(label),
    summary: `a ${log.format.id} log, ${counted(epochs, "interval")}${seconds ? ` in ${toDigits(seconds, 4)} s` : ""}`,
    cores: withoutCommonPath(cores),
    machine: [],
    inputs: idsOf(sources).map((counter) => [COUNTERS[counter].column, sources[counter] ?? ""]),
    notes: [...notesOf(log), ...(unshown.size > 0 ? [others] : [])],
    figures: {
      joules,
      watts: ratio(joules, seconds),
      isMemoryOnly: joules !== undefined && joules === whole.memoryJoules,
      cores: totals.map((own) => coreFigures(own, seconds)),
    },
    track: track.data(() => undefined, room),
  };
}

const MOST_CORES = 64;

/** gem5's `system.cluster.cpu0` is `cpu0` among its like. */
function withoutCommonPath(names: readonly string[]): readonly string[] {
  const [start = ""] = /^[^.]+\.(?=.)/.exec(names[0] ?? "") ?? [];
  const isCommon =
    start !== "" && names.every((name) => /^[^.]+\.[a-z]/i.test(name) && name.startsWith(start));
  return isCommon && names.length > 1
    ? withoutCommonPath(names.map((name) => name.slice(start.length)))
    : names;
}

async function eachInterval(log: Log, take: (interval: Interval) => void): Promise<void> {
  for await (const intervals of log.batches()) for (const interval of intervals) take(interval);
}

function notesOf({ reading }: Log): string[] {
  return [
    ...reading.warnings.map((warning) => `${warning}.`),
    ...reading.notes,
    ...reading.resultNotes,
  ];
}
