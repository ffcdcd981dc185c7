import { waysOfMask } from "../../../hw/contract/masks.js";
import { InputError } from "../../base/errors.js";
import { toDigits } from "../../base/settings/quantities.js";
import { csvRow } from "../../base/text/text-cell.js";
import type { Log } from "../../inputs/logs/log.js";
import { ratio, sumWhole } from "../../inputs/logs/parsing/counters.js";
import { distinctNames, type Place, workOf } from "../../inputs/logs/parsing/interval.js";

interface Counts {
  readonly instructions: number;
  readonly cycles: number;
  readonly misses: number;
  readonly accesses: number | undefined;
}

/** One program at one count of ways. The first interval under a mask still has the lines of the last. */
interface Point {
  first?: Counts;
  later?: Counts;
}

function plus(a: Counts | undefined, b: Counts): Counts {
  if (!a) return b;
  return {
    instructions: a.instructions + b.instructions,
    cycles: a.cycles + b.cycles,
    misses: a.misses + b.misses,
    accesses: sumWhole([a.accesses, b.accesses]),
  };
}

/** Gathers each program's counts by its ways, from logs that were taken under several masks. */
export class CurveTable {
  readonly warnings = new Set<string>();
  private readonly programs = new Map<string, Map<number, Point>>();
  private widest = 0;

  /** The clock is for logs that have IPC and no cycles. */
  constructor(private readonly clock: { readonly mhz: number; readonly isGiven: boolean }) {}

  /** `given` are the ways of each core that the log has no mask for. */
  async add(log: Log, given: number | undefined): Promise<void> {
    const { reading } = log;
    if (reading.replayed)
      throw new InputError(
        `${reading.label} is the log of a replay, whose masks had no effect on its counts`,
      );
    const before = new Map<string, number>();
    let isOfUse = false;
    for await (const intervals of log.batches()) {
      for (const { places, seconds, epoch } of intervals) {
        const alone = places.length === 1 ? epoch?.sample.active?.llc?.ways : undefined;
        for (const [i, name] of distinctNames(places).entries()) {
          const ways = waysOf(places[i]) ?? alone ?? given;
          const counts = this.countsOf(places[i], seconds);
          if (ways === undefined) continue;
          const isFirst = before.has(name) && before.get(name) !== ways;
          before.set(name, ways);
          if (!counts || epoch?.warmup) continue;
          this.record(name, ways, isFirst ? "first" : "later", counts);
          isOfUse = true;
        }
        if (overlap(places))
          this.warnings.add(
            `${reading.label}: some masks overlap, so their cores had fewer ways than the curves say`,
          );
      }
    }
    this.widest = Math.max(this.widest, log.llcWays ?? 0);
    for (const warning of reading.warnings) this.warnings.add(warning);
    if (isOfUse) return;
    throw new InputError(
      before.size === 0
        ? `${reading.label} does not say under which mask it was taken. Give --ways, with a count or a mask for each log`
        : `${reading.label} has no interval with LLC misses, and IPC or instructions`,
    );
  }

  /** A row for each program and count of ways, up to the LLC's. */
  text(width = this.widest): string {
    const rows = [...this.programs].flatMap(([name, points]) => this.rowsOf(name, points, width));
    return [["BENCH", "NR_WAYS", "ipc", "llcmpki", "llcrpki"], ...rows].map(csvRow).join("");
  }

  private countsOf(place: Place, seconds: number | undefined): Counts | undefined {
    const { mhz, isGiven } = this.clock;
    const work = workOf(place, seconds, mhz);
    const { llcMisses: misses, llcAccesses: accesses, cycles } = place.counters;
    if (!work?.instructions || !work.cycles || misses === undefined) return undefined;
    if (cycles === undefined && !isGiven)
      this.warnings.add(
        `a log has no cycles, so each of its CPUs is taken to run at ${mhz} MHz. --mhz gives the true clock`,
      );
    return { ...work, misses, accesses };
  }

  private record(name: string, ways: number, kind: keyof Point, counts: Counts): void {
    const points = this.programs.get(name) ?? new Map<number, Point>();
    const point = points.get(ways) ?? {};
    point[kind] = plus(point[kind], counts);
    this.programs.set(name, points.set(ways, point));
    this.widest = Math.max(this.widest, ways);
  }

  private rowsOf(
    name: string,
    points: ReadonlyMap<number, Point>,
    width: number,
  ): (string | number | undefined)[][] {
    const measured = [...points]
      .flatMap(([ways, { first, later = first }]) => (later ? { ways, ...later } : []))
      .sort((a, b) => a.ways - b.ways);
    const counts = measured.map(({ ways }) => ways);
    if (counts.length < 2) {
      throw new InputError(
        `the logs have ${name} only with ${counts[0]} ways, and a curve needs two masks or more. If it has another name in some log, --group renames it`,
      );
    }
    if (counts[counts.length - 1] > width)
      throw new InputError(
        `the logs have ${name} with ${counts.at(-1)} ways, but the LLC has ${width}`,
      );
    if (counts.length < width) {
      this.warnings.add(
        `${name} was measured with ${counts.join(", ")} of ${width} ways. Its curves are straight between those, and level beyond them`,
      );
    }
    const hasAccesses = [...this.programs.values()].every((own) =>
      [...own.values()].every(({ first, later = first }) => later?.accesses !== undefined),
    );
    return Array.from({ length: width }, (_, i) => {
      const ways = i + 1;
      const below = measured.findLast((point) => point.ways <= ways) ?? measured[0];
      const above = measured.find((point) => point.ways >= ways) ?? below;
      const share = ratio(ways - below.ways, above.ways - below.ways) ?? 0;
      const each = (count: "cycles" | "misses" | "accesses"): number => {
        const [from, to] = [below, above].map((point) => (point[count] ?? 0) / point.instructions);
        return from + share * (to - from);
      };
      const accesses = hasAccesses ? toDigits(1000 * each("accesses"), 6) : undefined;
      return [
        name,
        ways,
        toDigits(1 / each("cycles"), 6),
        toDigits(1000 * each("misses"), 6),
        accesses,
      ];
    });
  }
}

function waysOf({ mask, counters: { llcWays } }: Place): number | undefined {
  return (
    (mask === undefined ? llcWays && Math.round(llcWays) : waysOfMask(mask)?.length) || undefined
  );
}

function overlap(places: readonly Place[]): boolean {
  const ways = places.flatMap(({ mask }) => (mask === undefined ? [] : (waysOfMask(mask) ?? [])));
  return new Set(ways).size < ways.length;
}
