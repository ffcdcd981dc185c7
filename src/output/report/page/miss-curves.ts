import type { CoreCurve, MissCurves } from "../../../studies/page-data/data.js";
import { coreColour, PAPER } from "./colours.js";
import { svg } from "./dom.js";
import { dotLook, type Figure, type Frame, type Key, line } from "./figure.js";
import { rangeOf } from "./numbers.js";
import { figurePanel } from "./panel.js";
import { type RunView, strength } from "./view.js";

const MARKS: readonly Key[] = [
  { label: "ways that it had", colour: PAPER.text, dot: "hollow" },
  { label: "ways that it gets", colour: PAPER.text, dot: "solid" },
];

/** One level's miss curves in the chosen epoch. */
export function curvesPanel(
  { run, chosen }: RunView,
  level: string,
): ReturnType<typeof figurePanel> {
  const title = `${level} miss curves`;
  const now = (): MissCurves | undefined =>
    run.track.moments[chosen.value].curves.find((each) => each.level === level);
  const curvesNow = (): readonly (CoreCurve | null)[] => now()?.cores ?? [];
  const marks = (frame: Frame): (SVGElement | false)[] =>
    curvesNow().flatMap((curve, core) => {
      if (!curve) return [];
      const [misses, had, gets] = curve;
      const look = {
        stroke: coreColour(core),
        opacity: strength(run.cores[core], run.cores),
        "stroke-width": 1.5,
      };
      const dot = (ways: number | null, kind: Key["dot"]): SVGElement | false =>
        ways !== null &&
        ways >= 1 &&
        ways <= misses.length &&
        svg("circle", {
          ...look,
          cx: frame.x(ways),
          cy: frame.y(misses[Math.round(ways) - 1]),
          ...dotLook(kind, coreColour(core), frame.theme),
        });
      const points = misses.map((count, i) => [i + 1, count] as const);
      return [
        svg("path", { ...look, d: line(points, frame), fill: "none" }),
        dot(had, "hollow"),
        dot(gets, "solid"),
      ];
    });
  const figure = (): Figure => {
    const all = curvesNow().flatMap((curve) => (curve ? [curve[0]] : []));
    const ways = Math.max(2, ...all.map(({ length }) => length));
    return {
      title,
      x: { label: `${level} ways`, range: [0.5, ways + 0.25], areWhole: true },
      y: {
        label: now()?.label ?? "This epoch's sampled misses",
        range: [0, 1.05 * rangeOf(all.flat())[1] || 1],
        areWhole: true,
      },
      keys: [
        ...run.cores.map((label, core) => ({ label, colour: coreColour(core), dash: [] })),
        ...MARKS,
      ],
      marks,
    };
  };
  const rows = () => [
    ["core", "ways", "misses", "in_force", "commanded"],
    ...curvesNow().flatMap(
      (curve, core) =>
        curve?.[0].map((count, i) => [
          run.cores[core],
          i + 1,
          count,
          Number(curve[1] === i + 1),
          Number(curve[2] === i + 1),
        ]) ?? [],
    ),
  ];
  const isUsed = run.track.moments.some(({ curves }) => curves.some(({ label }) => label));
  const isIgnored = run.ignoresShadowTags && level === "LLC" && !isUsed;
  return figurePanel(
    title,
    level === "LLC" ? 215 : 200,
    {
      name: () => `${run.name}-${level}-curves-epoch-${run.track.moments[chosen.value].epoch}`,
      figure,
      rows,
    },
    [isIgnored ? "not read by this policy" : "○ had  ● gets"],
  );
}
