import * as z from "zod";
import type { ChipMonitor } from "../seams/monitor.js";

const settings = z.object({
  ambientCelsius: z.number().min(-273).max(500).default(45).describe("A run starts at this"),
  kelvinPerWatt: z
    .number()
    .positive()
    .max(1000)
    .default(4)
    .describe("How far above that a steady watt keeps the chip"),
  timeConstantMs: z
    .number()
    .positive()
    .max(1e9)
    .default(10)
    .describe("The time in which it goes 63% of the way to its steady temperature"),
});

declare module "../contract/ids.js" {
  interface PartSettings {
    readonly thermal: Readonly<z.output<typeof settings>>;
  }
}

const reading = z.object({
  /** As the epoch ends. */
  celsius: z.number(),
});

/** It follows from each epoch's energy, so the loop works it out for any plant. */
export const temperature: ChipMonitor<"temperature", typeof reading> = {
  kind: "monitor",
  id: "temperature",
  summary: "The chip's temperature, from its power by one thermal resistance and time constant",
  scope: "chip",
  reading,
  settings: { thermal: settings },
  isNoiseless: true,
};
