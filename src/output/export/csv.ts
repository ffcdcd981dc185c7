import { idsOf } from "../../../controllers/definition/ids.js";
import type { CoreSample } from "../../../hw/contract/sample.js";
import { toDigits } from "../../base/settings/quantities.js";
import { flatten } from "../../base/settings/settings.js";
import { type Cell, csvRow } from "../../base/text/text-cell.js";
import { readingFields, valueAt, valueFields } from "../../inputs/logs/custom-fields.js";
import type { Log } from "../../inputs/logs/log.js";
import {
  CHIP_COUNTERS,
  CORE_COUNTERS,
  COUNTERS,
  ipcIn,
  ratio,
} from "../../inputs/logs/parsing/counters.js";
import { settingsOfParts } from "../../inputs/logs/parsing/header.js";
import { distinctNames, type Interval, type Place } from "../../inputs/logs/parsing/interval.js";
import { KNOBS } from "../../loop/core-knobs.js";

interface Row {
  readonly interval: Interval;
  readonly whole: Interval["whole"];
  readonly epoch: number;
  /** When the interval ends. */
  readonly time: number | undefined;
  readonly core: number | undefined;
  readonly place: Place | undefined;
}

type Column = readonly [title: string, cell: (row: Row) => Cell];

/** The same for every log, so that tables can be joined. The plain CSV reader takes them back. */
const COLUMNS: readonly Column[] = [
  ["epoch", ({ epoch }) => epoch],
  ["warmup", ({ interval }) => Number(interval.epoch?.warmup ?? false)],
  ["time_s", ({ time }) => time && toDigits(time, 12)],
  ["duration_s", ({ interval }) => interval.seconds],
  ["core", ({ core }) => core],
  ["name", ({ place }) => place?.name],
  ...idsOf(CORE_COUNTERS).map(
    (name): Column => [
      COUNTERS[name].column,
      ({ place: { counters } = { counters: {} } }) =>
        name === "ipc" ? ipcIn(counters) : counters[name],
    ],
  ),
  ["llc_mpki", ({ place }) => ratio(place?.counters.llcMisses, place?.counters.instructions, 1000)],
  ["llc_mask", ({ place }) => place?.mask],
  ["llc_lines", ({ interval, core = 0 }) => interval.epoch?.sample.cores[core].lines],
  ["llc_sets", ({ interval, core = 0 }) => interval.epoch?.sample.cores[core].sets],
  ...idsOf(CHIP_COUNTERS).map(
    (name): Column => [COUNTERS[name].column, ({ whole }) => whole[name]],
  ),
  ["machine_power_w", ({ whole, interval }) => ratio(whole.joules, interval.seconds)],
  ["state", ({ interval }) => interval.epoch?.state ?? interval.decision?.to],
];

/** A row for each epoch and core. An interval that has no core gets one for the machine's columns. */
export async function exportCsv(log: Log, write: (text: string) => void): Promise<void> {
  const columns = [
    ...COLUMNS,
    ...shadowTagColumns(log),
    ...customColumns(log),
    ...coreColumns(log),
    ...valueFields(log).map(
      ({ path }): Column => [
        `values.${path}`,
        ({ interval }) => cellOf(valueAt(interval.epoch?.values, path)),
      ],
    ),
  ];
  const writeRow = (cells: readonly Cell[]): void => write(csvRow(cells));
  writeRow(columns.map(([title]) => title));
  // Our own cores keep their order, where pqos may sort its groups anew in each sample.
  const numbers = new Map<string, number>();
  let [epoch, time]: [number, number | undefined] = [0, 0];
  for await (const intervals of log.batches()) {
    for (const interval of intervals) {
      const { places, whole, seconds } = interval;
      time = time === undefined || seconds === undefined ? undefined : time + seconds;
      const names = distinctNames(places);
      for (const name of names) if (!numbers.has(name)) numbers.set(name, numbers.size);
      for (const [i, place] of (places.length > 0 ? places : [undefined]).entries()) {
        const row = { interval, whole, epoch, time, core: numbers.get(names[i]), place };
        writeRow(columns.map(([, cell]) => cell(row)));
      }
      epoch++;
    }
  }
}

/** What only a log of ours can have of a core. They come last, so that the others keep their places. */
function coreColumns({ reading, preview }: Log): Column[] {
  const isLimited =
    reading.replayed ?? preview.some(({ places }) => places.some(({ bandwidth }) => bandwidth));
  if (!reading.header)
    return isLimited ? [["bandwidth_percent", ({ place }) => place?.bandwidth]] : [];
  const of = ({ interval, core = 0 }: Row): CoreSample | undefined =>
    interval.epoch?.sample.cores[core];
  return [
    ...KNOBS.map(({ key, column }): Column => [column, (row) => of(row)?.[key]]),
    ["program", (row) => of(row)?.program],
    ["idle_cycles", ({ interval, core = 0 }) => interval.epoch?.measured[core].idleCycles],
  ];
}

function shadowTagColumns(log: Log): Column[] {
  const ways = log.shadowedWays;
  if (ways === undefined) return [];
  return [
    ...Array.from(
      { length: ways },
      (_, at): Column => [`umon_hits_${at + 1}`, ({ place }) => place?.umon?.hits[at]],
    ),
    ["umon_misses", ({ place }) => place?.umon?.misses],
  ];
}

/** The readings of a user's monitors, and the settings of a user's parts. */
function customColumns(log: Log): Column[] {
  return [
    ...readingFields(log).map(
      ({ path }): Column => [
        // A reading that is a bare number has no dot, and its id could be the title of another column.
        path.includes(".") ? path : `${path}.value`,
        ({ interval, core = 0 }) => cellOf(valueAt(interval.epoch?.sample.cores[core], path)),
      ],
    ),
    ...settingPaths(log).map(
      (path): Column => [
        `configured.${path}`,
        ({ interval }) => {
          const settings = flatten(interval.epoch?.sample.configured ?? {}, () => "");
          return cellOf(settings.find((setting) => setting.path === path)?.value);
        },
      ],
    ),
  ];
}

/** A list among the settings may change its length at any time, so it is one cell of JSON. */
function settingPaths({ reading: { header }, preview }: Log): string[] {
  const later = preview.flatMap(({ epoch }) => flatten(epoch?.sample.configured ?? {}, () => ""));
  const all = [...(header ? settingsOfParts(header.machine, "") : []), ...later];
  return [...new Set(all.map(({ path }) => path))];
}

function cellOf(value: unknown): Cell {
  if (typeof value === "boolean") return Number(value);
  const isPlain = value === undefined || typeof value === "number" || typeof value === "string";
  return isPlain ? value : JSON.stringify(value);
}
