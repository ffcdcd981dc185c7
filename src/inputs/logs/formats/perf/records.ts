import { isMapping } from "../../../../base/settings/settings.js";
import { cellsOf } from "../../../../base/text/cells.js";
import { parsedJson } from "../../../../base/text/json.js";

/** One count of `perf stat -I`, still as text. */
export interface PerfRecord {
  readonly time: string;
  readonly place: string;
  readonly count: string;
  readonly unit: string;
  readonly event: string;
  /** The CPUs of its place. */
  readonly cpus?: number;
  /** For how long its counter ran, and that as a percentage of the time in which it was to. */
  readonly nanoseconds?: number;
  readonly running?: number;
}

/** A line may also be only a metric, or the first half of a record, or unreadable. */
export type Layout = (text: string) => PerfRecord | "metric" | "half" | undefined;

/** perf writes nine decimals. Fewer are left once a spreadsheet has saved the file. */
const TIME = /^\d+(?:[.,]\d+)?$/;

/** A core, cache, cluster, die, socket or node, which the number of its CPUs follows. */
const AGGREGATE = String.raw`S\d+(?:-[A-Z]+\d+)*|N\d+`;
const IS_AGGREGATE = new RegExp(`^(?:${AGGREGATE})$`, "i");
const IS_CPU_OR_THREAD = /^(?:CPU\d+|.*\D.*-\d+)$/i;

const UNKNOWN = "<not (?:counted|supported)>";
const COUNT = String.raw`${UNKNOWN}|-?\d[\d.,'’\u00a0\u202f\ufffd]*(?: \d{3}(?:[.,]\d+)?)*(?:e\+?\d+)?`;
const IS_COUNT = new RegExp(`^(?:${COUNT})$`, "i");
const IS_UNIT = /^(?:joules|watts|[mun]sec|[mun]s|[kmg]i?b|bytes|[mc]|n\/a|[\d.]+%)$/i;

const PLAIN = new RegExp(
  String.raw`^\s*(\d+\.\d+)\s+(?:(CPU\d+)\s+|(${AGGREGATE})\s+(\d+)\s+|([^#]*?-\d+)\s+)??(${COUNT})\s+([^\d\s#(][^#]*)`,
  "i",
);
const PLAIN_METRIC = new RegExp(
  String.raw`^\s*\d+\.\d+\s+(?:(?:${AGGREGATE})\s+\d+\s+|[^#]*?(?:CPU|-)\d+\s+)?(?:[a-z]\S*\s+(?:\(\S+\)\s+)?)?#`,
  "i",
);

export const plainLayout: Layout = (text) => {
  const [, time, cpu, aggregate, size, thread, count, rest] = PLAIN.exec(text) ?? [];
  if (time === undefined) return PLAIN_METRIC.test(text) ? "metric" : undefined;
  // The share of the time that it ran, and old versions' `(msec)`.
  const words = rest
    .replace(/\s(\([^)]*\)?|\[[\s\d.,%]*(\]|$))/g, " ")
    .replace(/\s+\[/, "[")
    .trim()
    .split(/\s+/);
  const unit = words.length > 1 && IS_UNIT.test(words[0]) ? (words.shift() ?? "") : "";
  const [event, cgroup] = words;
  if (words.length > 2) return undefined;
  const running = numberIn(/[([]\s*(\d+[.,]\d+)%[)\]]\s*$/.exec(text)?.[1]);
  const cpus = (cpu ?? thread) ? 1 : numberIn(size);
  return {
    time,
    place: placeOf(cpu ?? aggregate ?? thread, cgroup),
    count,
    unit,
    event,
    cpus,
    running,
  };
};

export function csvLayout(delimiter: string): Layout {
  return (text) => {
    const [time, ...cells] = cellsOf(text, delimiter) ?? [""];
    // The totals of --summary can start with a whole number.
    if (!TIME.test(time) || !/[.,]/.test(time) || cells.length < 2) return undefined;
    // Two records that have lost the line end between them.
    if (cells.some((cell) => /(^|\s)\d+\.\d{9}$/.test(cell))) return undefined;
    const isAggregate = IS_AGGREGATE.test(cells[0]);
    const [place, size] = cells.splice(
      0,
      isAggregate ? 2 : IS_CPU_OR_THREAD.test(cells[0]) ? 1 : 0,
    );
    let count = cells.shift() ?? "";
    if (count === "") return cells.length > 1 && !cells[1] ? "metric" : undefined;
    if (!IS_COUNT.test(count)) return undefined;
    // A decimal comma makes two cells of one.
    if (delimiter === "," && /^\d+$/.test(cells[0] ?? "")) count += `,${cells.shift()}`;
    const isUnit = (cell = ""): boolean => cell === "" || IS_UNIT.test(cell);
    if (cells.length <= 1 && isUnit(cells[0])) return "half";
    // The oldest versions have no unit.
    const unit = cells.length > 1 ? (cells.shift() ?? "") : "";
    let event = cells.shift() ?? "";
    // perf quotes nothing, so `cpu/event=0x3c,any/` comes in pieces.
    while (event.split("/").length === 2 && cells.length > 0) event += delimiter + cells.shift();
    if (!/^[a-z]/i.test(event)) return undefined;
    const { cgroup, ...timing } = afterEvent(cells);
    const cpus = place === undefined ? undefined : numberIn(size ?? "1");
    return { time, place: placeOf(place, cgroup), count, unit, event, cpus, ...timing };
  };
}

/** Perhaps a cgroup, the variance of `-r`, and then the time that the counter ran and its share. */
const TIMING = /^(?:([^\n]+)\n)??(?:[\d.,\n]+%\n)?(\d+)\n(\d{1,3}[.,\n]\d\d)(?:\n|$)/;

/** A cgroup's name may be a number, so it is told by the place of the fields that follow it. */
function afterEvent(
  cells: readonly string[],
): Pick<PerfRecord, "nanoseconds" | "running"> & { cgroup?: string } {
  const [isTimed, cgroup, nanoseconds, running] = TIMING.exec(cells.join("\n")) ?? [];
  if (isTimed) return { cgroup, nanoseconds: numberIn(nanoseconds), running: numberIn(running) };
  return { cgroup: /^[^\d<]|^\d.*[a-z]/i.test(cells[0] ?? "") ? cells[0] : undefined };
}

function numberIn(text: string | undefined): number | undefined {
  const value = Number(text?.replace(/[,\n]/, "."));
  return Number.isFinite(value) ? value : undefined;
}

const JSON_PLACES = ["core", "cache", "cluster", "die", "socket", "node", "thread"];

export const jsonLayout: Layout = (text) => {
  const fields = objectIn(text) ?? objectIn(text.replace(/(:\s*-?\d+),(\d+)(?=\s*[,}])/g, "$1.$2"));
  if (!fields) return undefined;
  const field = (name: string): string | undefined =>
    fields[name] === undefined ? undefined : String(fields[name]);
  const [time, event, count, cpu] = ["interval", "event", "counter-value", "cpu"].map(field);
  // The totals of --summary have no time.
  if (time === undefined || !event) return "metric";
  if (!TIME.test(time) || count === undefined) return undefined;
  const place = cpu === undefined ? JSON_PLACES.map(field).find(Boolean) : `CPU${cpu}`;
  const [size, nanoseconds, running] = ["aggregate-number", "event-runtime", "pcnt-running"].map(
    (name) => numberIn(field(name)),
  );
  const cpus = (cpu ?? field("thread")) === undefined ? size : 1;
  const unit = field("unit") ?? "";
  return {
    time,
    place: placeOf(place, field("cgroup")),
    count,
    unit,
    event,
    cpus,
    nanoseconds,
    running,
  };
};

function objectIn(text: string): Record<string, unknown> | undefined {
  const value = text.trimStart().startsWith("{") && parsedJson(text);
  return isMapping(value) ? value : undefined;
}

function placeOf(...parts: readonly (string | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}
