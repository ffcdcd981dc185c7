import * as z from "zod";
import { GUNEY } from "../../definition/credits.js";
import { definePolicy } from "../../definition/policy.js";
import { AT_REST } from "../../definition/promises.js";

export const cacheDecay = definePolicy({
  id: "cache-decay",
  summary: "Turns off each LLC set that has been idle for a while, and loses its lines",
  credit: `Kaxiras, Hu and Martonosi, Cache Decay, as described by ${GUNEY}`,
  notes: [
    "Dirty lines are written back when a set goes off. A waking set leaks in full, and its fills bypass it.",
    "Any policy's LLC decays with --set sleep.mode=decay.",
  ],
  parameters: z.object({
    ticks: z.int().min(1).max(1e9).default(512).describe("The idle time, in ticks of 64 cycles"),
  }),
  hardware: ({ ticks }) => ({ settings: { "sleep.mode": "decay", "sleep.decayTicks": ticks } }),
  promises: AT_REST,
});

export const drowsyCache = definePolicy({
  id: "drowsy-cache",
  summary: "Puts all LLC lines on a low voltage every 4,000 cycles, and wakes those that are used",
  credit: `Flautner et al., Drowsy Caches, as described by ${GUNEY}`,
  notes: [
    "Waking takes half the LLC's latency, rounded up, and no energy.",
    "The source gives the tags no share of the leakage: ours is that of their 25 bits.",
    "Any policy's LLC is drowsy with --set sleep.mode=drowsy.",
  ],
  parameters: z.object({
    decoupled: z
      .boolean()
      .default(false)
      .describe("Whether a set's tags wake first, and then one line"),
  }),
  hardware: ({ decoupled }) => ({
    settings: { "sleep.mode": decoupled ? "drowsy-decoupled" : "drowsy" },
  }),
  promises: AT_REST,
});
