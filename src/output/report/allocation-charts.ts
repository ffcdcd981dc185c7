import { sum } from "../../../hw/contract/counts.js";
import type { MachineDescription } from "../../../hw/contract/description.js";
import { setCount } from "../../../hw/contract/geometry.js";
import type { Sample } from "../../../hw/contract/sample.js";
import { takesWays } from "../../../hw/enforcement/catalogue.js";
import { amountOf, hasWayLimits, ownWays, SHARES, type Share } from "../../loop/shares.js";
import { type Chart, ofEachCore, ofSample } from "./chart.js";

/** The allocation in the policy's own unit, what the cores hold, and then the finer settings. */
export function allocationCharts(names: readonly string[], machine: MachineDescription): Chart[] {
  const { enforcement, llc } = machine;
  const cores = names.map((label, ink) => ({ label, ink }));
  const chartOf = (share: Share): Chart => ({
    id: share.key,
    title: share.title,
    unit: share.axis ?? share.unit,
    most: share.most(machine),
    isStack: share.isStack,
    ...ofEachCore(names, (core) => amountOf(share, core)),
    ...(share.key === "sets" && {
      series: [...cores, { label: "shared", ink: "part" }, { label: "gated", ink: "gated" }],
      read: ofSample((sample) => setsIn(sample, machine)),
    }),
  });
  return [
    ...SHARES.filter(({ isStack }) => isStack).map(chartOf),
    {
      id: "ways",
      title:
        enforcement && takesWays(enforcement)
          ? "LLC allocation"
          : `LLC held${enforcement ? "" : ", unpartitioned"}`,
      unit: "ways",
      most: llc.ways,
      isStack: true,
      series: [...cores, { label: "gated", ink: "gated" }],
      read: ofSample((sample) => waysIn(sample, machine)),
    },
    {
      id: "limits",
      title: "Way limit",
      unit: "ways",
      most: llc.ways,
      ...ofEachCore(names, ({ ways }) => (hasWayLimits(machine) ? ways : undefined)),
    },
    ...SHARES.filter(({ isStack }) => !isStack).map(chartOf),
    ...["new", "just reused"].map(
      (kind, i): Chart => ({
        id: `ranks-${i === 0 ? "fresh" : "reused"}`,
        title: `Rank of ${kind} lines`,
        unit: "lowest goes first",
        ...ofEachCore(names, ({ ranks }) =>
          ranks ? Number.parseFloat(ranks.split("/")[i]) : undefined,
        ),
      }),
    ),
  ];
}

/** Each core's ways, then those that are gated. Shares that overlap do not stack, but what is held does. */
function waysIn({ cores, active }: Sample, machine: MachineDescription): number[] {
  const { llc, line } = machine;
  const sets = setCount(llc, line);
  const powered = active?.llc ? (active.llc.sets * active.llc.ways) / sets : llc.ways;
  const shares = cores.map((core) => ownWays(core, machine) ?? Number.POSITIVE_INFINITY);
  const held = cores.map(({ occupancy }) => (occupancy?.lines ?? 0) / sets);
  return [...(sum(shares) <= llc.ways ? shares : held), llc.ways - powered];
}

function setsIn(
  { cores, active }: Sample,
  { llc, line }: MachineDescription,
): (number | undefined)[] {
  if (cores[0].sets === undefined) return [];
  const all = setCount(llc, line);
  return [...cores.map(({ sets }) => sets), cores[0].sharedSets, all - (active?.llc?.sets ?? all)];
}
