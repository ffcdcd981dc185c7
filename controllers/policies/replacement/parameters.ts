import * as z from "zod";
import { BYPASS_WEIGHTS, DISTANCE_SAMPLERS } from "../../../hw/contract/rules.js";

/** By their group among the machine's settings. */
export const ruleParameters = {
  rrip: z.object({
    hit: z
      .enum(["zero", "decrement"])
      .default("zero")
      .describe("What a hit does to a line's predicted wait"),
  }),
  ship: z.object({
    signature: z
      .enum(["pc", "address"])
      .default("pc")
      .describe("What a fill is known by: its instruction, or its 16 KiB"),
  }),
  rdm: z.object({
    sampler: z
      .enum(DISTANCE_SAMPLERS)
      .default("sps-srds")
      .describe(
        "fs watches every read, sps one for each instruction, and srds adds a queue of short samples",
      ),
    longest: z
      .int()
      .min(2)
      .max(2 ** 24)
      .default(2 ** 20)
      .describe("The LLC reads after which a line counts as dead"),
  }),
  freqLru: z.object({
    window: z.int().min(1).max(1024).default(5).describe("The oldest lines that are candidates"),
    bypassAbove: z
      .int()
      .min(0)
      .max(177)
      .default(140)
      .describe("A miss bypasses if its victim's counter is above this"),
  }),
  bypass: z.object({
    weights: z
      .enum(BYPASS_WEIGHTS)
      .default("new")
      .describe("What each event adds to an instruction's counter"),
    early: z
      .enum(["predicted", "oracle"])
      .default("predicted")
      .describe("Which misses early-miss sends ahead"),
  }),
};
