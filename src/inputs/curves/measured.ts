import { LIMITS } from "../../../hw/feasibility/machine.js";
import { InputError, quote } from "../../base/errors.js";
import { MIB } from "../../base/settings/quantities.js";
import { readText } from "../../base/text/read-text.js";
import { type Row, readTable } from "../../base/text/table.js";
import { type CurvePhase, phaseSchema } from "./phase.js";

/** Programs that were each measured alone, at every way count of one LLC. */
export interface MeasuredCurves {
  readonly path: string;
  readonly ways: number;
  /** The size of the LLC that the curves were measured on, if the file tells. */
  readonly size?: number;
  /** The memory bandwidth to run them with, unless a user gives one. */
  readonly gbPerSecond?: number;
  readonly programs: ReadonlyMap<string, CurvePhase>;
}

const FILE_LIMIT = 16 * MIB;

/** A table tells nothing of its machine's memory, so by default no mix of its programs is held back. */
const AMPLE_GB_PER_SECOND = 1000;

const RANGES = {
  ipc: [1e-4, 100],
  llcmpki: [0, 1e6],
  llcrpki: [0, 1e6],
  // A share of the cycles. Counters that are read in turn can make it a little more than all.
  stalls_l3_miss: [0, 2],
} as const;

/** Reads a table as PBBCache has it: a row for each program and way count, in any order. */
export async function readMeasuredCurves(path: string): Promise<MeasuredCurves> {
  const rows = readTable(path, await readText(path, FILE_LIMIT), [
    "bench",
    "nr_ways",
    "ipc",
    "llcmpki",
  ]);
  if (rows.length === 0) throw new InputError(`${path} has a header, but no rows`);
  const byProgram = new Map<string, Row[]>();
  let ways = 0;
  for (const row of rows) {
    const [name, at] = [nameIn(row), wayCount(row)];
    const own = byProgram.get(name) ?? [];
    if (own[at - 1])
      throw new InputError(`${row.place}: ${quote(name)} has a second row with nr_ways ${at}`);
    own[at - 1] = row;
    byProgram.set(name, own);
    ways = Math.max(ways, at);
  }
  // The longest first, since one stray row can make all others look short.
  for (const [name, own] of [...byProgram].sort(([, a], [, b]) => b.length - a.length)) {
    const hole = Array.from({ length: ways }, (_, i) => own[i]).findIndex((row) => !row) + 1;
    if (hole === 0) continue;
    throw new InputError(
      `${path}: ${quote(name)} has no row with nr_ways ${hole}, but needs one for each up to ${ways}`,
    );
  }
  const programs = new Map([...byProgram].map(([name, own]) => [name, phaseOf(own)]));
  return { path, ways, gbPerSecond: AMPLE_GB_PER_SECOND, programs };
}

function nameIn(row: Row): string {
  const name = row.name("bench");
  if (name === "") throw new InputError(`${row.place}: bench is empty`);
  return name;
}

function wayCount(row: Row): number {
  const ways = row.number("nr_ways") ?? 0;
  if (Number.isInteger(ways) && ways >= 1 && ways <= LIMITS.ways) return ways;
  throw new InputError(
    `${row.place}: nr_ways is ${quote(row.text("nr_ways"))}, but must be a whole number from 1 to ${LIMITS.ways}`,
  );
}

function phaseOf(rows: readonly Row[]): CurvePhase {
  const column = (name: keyof typeof RANGES): number[] =>
    rows.map((row) => {
      const [value, [least, most]] = [row.number(name), RANGES[name]];
      if (value !== undefined && value >= least && value <= most) return value;
      throw new InputError(
        `${row.place}: ${name} is ${quote(row.text(name))}, but must be from ${least} to ${most}`,
      );
    });
  const optional = (name: keyof typeof RANGES): number[] | undefined =>
    rows.some((row) => row.text(name) !== "") ? column(name) : undefined;
  const llc = column("llcmpki");
  // References hardly depend on the ways, and there are at least as many as misses.
  const apki = Math.max(optional("llcrpki")?.at(-1) ?? 0, ...llc);
  const memoryBound = optional("stalls_l3_miss")?.map((share) => Math.min(1, share));
  return phaseSchema.parse({ apki, llc, ipc: column("ipc"), ...(memoryBound && { memoryBound }) });
}
