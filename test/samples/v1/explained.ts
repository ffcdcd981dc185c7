import { map } from "rxjs";
import { definePolicy, repartitioning } from "waykeeper";

export default definePolicy({
  id: "explained",
  summary: "Gives three ways to the core with more hits",
  hardware: { monitors: ["umon"], enforcement: "way-mask" },
  signals: () => map(({ cores }) => cores.map(({ llc }) => llc.accesses - llc.misses)),
  statechart: ({ machine }) =>
    repartitioning(machine, (hits: number[]) => (hits[0] > hits[1] ? [3, 1] : [1, 3])),
  values: ({ signal }) => ({ hits: signal, lead: signal[0] - signal[1] }),
  explain: ({ signal }) => ({
    reason: `Core 0 had ${signal[0]} hits.`,
    values: { hits: signal },
    missCurves: { label: "Guessed misses", llc: signal.map((hits) => [hits, hits, 0, 0]) },
  }),
  promises: { watts: 20, covers: "chip" },
});
