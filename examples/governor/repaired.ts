import { allocating, type CoreSample, definePolicy, type Sample } from "waykeeper";

// Misses per instruction do not depend on the clock, so a decision cannot undo its own reason.
const isMemoryBound = ({ llc, instructions }: CoreSample): boolean =>
  1000 * llc.misses > 4 * instructions;

export default definePolicy({
  id: "repaired-governor",
  summary: "The lowest frequency while every core has more than 4 MPKI in the LLC",
  statechart: ({ machine: { core, dvfs } }) =>
    allocating({
      initial: core.mhz,
      allocate: ({ cores }: Sample) => (cores.every(isMemoryBound) ? dvfs.mhz[0] : core.mhz),
      commands: (mhz) => [{ type: "frequency", mhz }],
    }),
  promises: {
    keeps: ["legal", "deterministic", "settles", "recovers", "delay"],
    breaks: { noise: "A core that is close to 4 MPKI crosses the threshold at random." },
  },
});
