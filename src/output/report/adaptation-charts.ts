import type { CoreSample, LlcEvent } from "../../../hw/contract/sample.js";
import { ratio } from "../../inputs/logs/parsing/counters.js";
import { type Chart, ofEachCore } from "./chart.js";

type Count = (core: CoreSample) => number | undefined;

/** What replacement policies and prefetchers make of the programs over time. */
export function adaptationCharts(names: readonly string[]): Chart[] {
  const share = (id: string, title: string, unit: string, part: Count, whole: Count): Chart => ({
    id,
    title,
    unit,
    most: 100,
    ...ofEachCore(names, (core) => ratio(part(core), whole(core), 100)),
  });
  const event =
    (name: LlcEvent): Count =>
    ({ llcEvents }) =>
      llcEvents?.[name];
  const misses: Count = ({ llc, llcEvents }) => llc.misses + (llcEvents?.prefetchMisses ?? 0);
  const reads: Count = ({ llc, llcEvents }) => llc.accesses + (llcEvents?.prefetchLookups ?? 0);
  // Write-backs bypass too, and are not among the misses.
  const bypasses: Count = (core) =>
    core.llcEvents?.bypasses && Math.min(core.llcEvents.bypasses, misses(core) ?? 0);
  const prefetches = (["l2", "llc"] as const).flatMap((level) =>
    (["useful", "late"] as const).map((outcome) =>
      share(
        `${level}-${outcome}`,
        `${level.toUpperCase()} prefetches, ${outcome}`,
        "% of those issued",
        (core) => core.prefetches?.[level]?.[outcome],
        (core) => core.prefetches?.[level]?.issued,
      ),
    ),
  );
  const pollution = (["l2", "llc"] as const).map(
    (level): Chart => ({
      id: `${level}-polluting`,
      title: `Misses caused by ${level.toUpperCase()} prefetches`,
      unit: "for 100 issued",
      ...ofEachCore(names, ({ prefetches }) =>
        ratio(prefetches?.[level]?.polluting, prefetches?.[level]?.issued, 100),
      ),
    }),
  );
  return [
    {
      id: "psel",
      title: "Duelling counter",
      unit: "bimodal from 512",
      most: 1023,
      ...ofEachCore(names, ({ duel }) => duel?.psel),
    },
    share("distant", "Filled to go next", "% of misses", event("distantFills"), misses),
    share("bypassed", "Bypassed", "% of misses", bypasses, misses),
    share("early", "Sent to memory early", "% of misses", event("earlyMisses"), misses),
    share("coverage", "Reuse distance predicted", "% of reads", event("predictions"), reads),
    ...prefetches,
    ...pollution,
    {
      id: "coherence-misses",
      title: "Coherence misses",
      unit: "for 1,000 instructions",
      ...ofEachCore(names, ({ coherence, instructions }) =>
        ratio(coherence?.misses, instructions, 1000),
      ),
    },
    share(
      "false-sharing",
      "False sharing",
      "% of coherence misses",
      ({ coherence }) => coherence?.falseSharing,
      ({ coherence }) => coherence?.misses,
    ),
  ];
}
