import type * as z from "zod";
import type { Random } from "../../../../hw/tables/random.js";
import { bytes, GIB } from "../../../base/settings/quantities.js";
import type { Cpu } from "./cpu.js";

/** A program that never ends. It yields whenever its CPU says that it must. */
export type Steps = Generator<void, never, void>;

/** An outer loop whose iterations threads can divide. */
export interface ParallelLoop {
  readonly iterations: number;
  instructions(from: number, to: number): number;
}

export interface Workload<Schema extends z.ZodObject = z.ZodObject> {
  readonly id: string;
  readonly summary: string;
  readonly parameters: Schema;
  /** Its copies are threads of one program, in one address space. */
  readonly sharesData?: boolean;
  /** For a thread that meets others at barriers: its instructions between two. */
  workOf?(parameters: z.output<Schema>, core: number): number;
  /** What it keeps in this computer's memory, where that grows with its size. */
  tableBytesOf?(parameters: z.output<Schema>): number;
  loopOf?(parameters: z.output<Schema>): ParallelLoop;
  run(cpu: Cpu, parameters: z.output<Schema>, random: Random): Steps;
}

export function defineWorkload<Schema extends z.ZodObject>(workload: Workload<Schema>): Workload {
  return workload;
}

/** A workload's `size` parameter. */
export function footprint(fallback: number, of: string, least = 4096): z.ZodDefault<z.ZodNumber> {
  return bytes(least, GIB, fallback).describe(of);
}
