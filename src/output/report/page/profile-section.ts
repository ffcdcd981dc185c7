import type { ProfileData, ProgramData } from "../../../studies/page-data/data.js";
import { coreKeys, coreName } from "./core-keys.js";
import { facts, html, table } from "./dom.js";
import type { Axis } from "./figure.js";
import { type Curve, type Lines, linesPanel } from "./lines.js";
import { fixed, padded, type Range, rangeOf, short } from "./numbers.js";
import { tablePanel } from "./panel.js";

const UNITS = ["B", "KiB", "MiB", "GiB", "TiB", "PiB"];
const MOST_TICKS = 6;

function sizeText(bytes: number): string {
  const unit = Math.max(0, Math.floor(Math.log2(bytes) / 10));
  return `${short(bytes / 1024 ** unit)} ${UNITS[unit]}`;
}

/** In the logarithm of bytes. A few sizes that were asked for are its ticks. */
function sizeAxis(label: string, sizes: readonly number[], asked: readonly number[] = []): Axis {
  const [least, most] = rangeOf(sizes.map(logOf));
  const step = Math.ceil((most - least) / MOST_TICKS) || 1;
  const powers = Array.from(
    { length: Math.ceil((most - Math.ceil(least)) / step) },
    (_, i) => 2 ** (Math.ceil(least) + i * step),
  );
  const ticks = asked.length > 1 && asked.length <= MOST_TICKS ? asked : powers;
  const range: Range = asked.length > 1 ? padded([least, most], 0.06) : [least, most];
  return { label, range, ticks: ticks.map((bytes) => [logOf(bytes), sizeText(bytes)]) };
}

/** No cache at all stands where a cache of one byte would. */
function logOf(bytes: number): number {
  return Math.log2(Math.max(1, bytes));
}

function chart(
  lines: Omit<Lines, "y" | "curves">,
  unit: string,
  curves: readonly Curve[],
): HTMLElement {
  const [, most] = rangeOf(curves.flatMap(({ points }) => points.map(([, y]) => y)));
  return linesPanel(() => ({
    ...lines,
    y: { label: unit, range: [0, 1.04 * most || 1] },
    curves: () => curves,
  })).element;
}

export function profileSection(
  { scope, sizes, bins, asked = [], programs }: ProfileData,
  isFirst: boolean,
): HTMLElement {
  const names = programs.map(({ name }) => name);
  const curvesOf = (
    at: (i: number) => number,
    values: (program: ProgramData) => readonly number[] | undefined,
    isDashed = false,
  ): Curve[] =>
    programs.flatMap((program, key) => {
      const points = values(program)?.map((y, i) => [at(i), y] as const);
      return points
        ? {
            label: program.name + (isDashed ? ", private" : ""),
            key,
            points,
            isDashed,
            core: program.name,
          }
        : [];
    });
  const bySize = (i: number): number => logOf(sizes[i]);
  const cells: Lines["cells"] = ([power, value]) => [Math.round(2 ** power), value];
  const dots = [...sizes.keys()].filter((i) => asked.includes(sizes[i]));
  const own = curvesOf(bySize, ({ privateMpki }) => privateMpki, true);
  const byPosition = curvesOf(
    (i) => i + 1,
    ({ hits }) => hits,
  );
  const ways = Math.max(2, ...byPosition.map(({ points }) => points.length));
  const aside = own.length > 0 ? "dashed: divided into a cache for each thread" : undefined;
  return html(
    isFirst ? "header" : "section",
    {},
    isFirst && html("p", { class: "brand" }, "waykeeper"),
    html(isFirst ? "h1" : "h2", {}, `Reuse distances of ${[...new Set(names)].join(", ")}`),
    html("p", { class: "lead" }, scope),
    coreKeys(names),
    html(
      "div",
      { class: "pair" },
      chart(
        {
          title: "Miss curve",
          name: "miss-curve",
          x: sizeAxis("Capacity", sizes, asked),
          aside,
          columns: ["program", "bytes", "mpki"],
          cells,
        },
        "Misses in 1,000 instructions",
        [...curvesOf(bySize, ({ mpki }) => mpki), ...own].map((curve) => ({ ...curve, dots })),
      ),
      chart(
        {
          title: "Reuse distances",
          name: "reuse",
          x: sizeAxis("The least power of two that hits", bins),
          columns: ["program", "bytes", "percent"],
          cells,
        },
        "References (%)",
        curvesOf(
          (i) => Math.log2(bins[i]),
          ({ shares }) => shares.map((share) => 100 * share),
        ),
      ),
    ),
    dots.length > 0 &&
      tablePanel(
        "Misses in 1,000 instructions",
        "miss-curve",
        table<ProgramData>(
          [
            { title: "Program", cell: ({ name }) => name },
            ...dots.map((i) => ({
              title: sizeText(sizes[i]),
              cell: ({ mpki }: ProgramData) => fixed(mpki[i], 2),
            })),
          ],
          programs,
        ),
      ),
    byPosition.length > 0 &&
      chart(
        {
          title: "Hits within a set",
          name: "stack",
          x: { label: "LRU position", range: [1, ways], areWhole: true },
          columns: ["program", "position", "hits_per_kilo_instruction"],
        },
        "Hits in 1,000 instructions",
        byPosition,
      ),
    html(
      "div",
      { class: "pair" },
      ...programs.map((program, i) =>
        html("div", {}, html("h3", {}, coreName(names, i)), facts(program.facts)),
      ),
    ),
  );
}
