import type { ProfileData, ProgramData } from "../../../studies/page-data/data.js";
import { coreKeys, coreName } from "./core-keys.js";
import { facts, html } from "./dom.js";
import type { Axis } from "./figure.js";
import { type Curve, type Lines, linesPanel } from "./lines.js";
import { rangeOf } from "./numbers.js";

const UNITS = ["B", "KiB", "MiB", "GiB", "TiB", "PiB"];
const MOST_TICKS = 6;

/** In the logarithm of bytes. */
function sizeAxis(label: string, sizes: readonly number[]): Axis {
  const [least, most] = rangeOf(sizes.map(Math.log2));
  const step = Math.ceil((most - least) / MOST_TICKS);
  const powers = Array.from(
    { length: Math.ceil((most - least) / step) },
    (_, i) => least + i * step,
  );
  const text = (power: number): string => `${2 ** (power % 10)} ${UNITS[Math.floor(power / 10)]}`;
  return { label, range: [least, most], ticks: powers.map((power) => [power, text(power)]) };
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
  { scope, sizes, bins, programs }: ProfileData,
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
        ? { label: program.name + (isDashed ? ", private" : ""), key, points, isDashed }
        : [];
    });
  const bySize = (i: number): number => Math.log2(sizes[i]);
  const cells: Lines["cells"] = ([power, value]) => [Math.round(2 ** power), value];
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
          x: sizeAxis("Capacity", sizes),
          aside,
          columns: ["program", "bytes", "mpki"],
          cells,
        },
        "Misses in 1,000 instructions",
        [...curvesOf(bySize, ({ mpki }) => mpki), ...own],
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
