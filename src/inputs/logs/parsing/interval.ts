import type { UmonCounts } from "../../../../hw/contract/readings.js";
import type { Epoch } from "../../../loop/loop.js";
import { COUNTERS, type Counter, type Counters, sumKnown } from "./counters.js";

/** What was counted apart: a core, a group of cores, a socket, a thread, or all there is. */
export interface Place {
  readonly name: string;
  readonly counters: Counters;
  /** How many CPUs it stands for, where the log tells. */
  readonly cpus?: number;
  readonly mask?: string;
  /** Its limit, in per cent. */
  readonly bandwidth?: number;
  readonly umon?: UmonCounts;
}

/** A value under the name that its tool gives it. */
export interface Event {
  readonly name: string;
  readonly value: number | undefined;
  /** A level, such as an occupancy, does not add up over time as a count does. */
  readonly isLevel?: boolean;
}

/** One interval of any log. */
export interface Interval {
  /** Where it starts in the file. */
  readonly line: number;
  readonly seconds: number | undefined;
  readonly places: readonly Place[];
  /** Of the whole machine, where the log has that beside the places' or in their stead. */
  readonly whole: Counters;
  readonly events: readonly Event[];
  /** In a log of ours: the turn of the loop, as it was. */
  readonly epoch?: Epoch;
  /** In a log of a replay: the states before and after it, and its commands in words. */
  readonly decision?: {
    readonly from: string;
    readonly to: string;
    readonly commands: readonly string[];
  };
}

/** A level of a core has no total. */
export function totalOf(
  { whole, places }: Pick<Interval, "whole" | "places">,
  counter: Counter,
): number | undefined {
  if (whole[counter] !== undefined || COUNTERS[counter].kind === "level") return whole[counter];
  return sumKnown(places.map(({ counters }) => counters[counter]));
}

/** Where cycles are not counted, each CPU is taken to run all the time at this clock. */
export function workOf(
  { counters, cpus = 1 }: Pick<Place, "counters" | "cpus">,
  seconds: number | undefined,
  mhz: number,
): { instructions: number; cycles: number } | undefined {
  const { ipc, cycles = seconds && cpus * seconds * mhz * 1e6 } = counters;
  if (cycles === undefined) return undefined;
  const instructions = counters.instructions ?? (ipc && ipc * cycles);
  return instructions === undefined ? undefined : { instructions, cycles };
}

/** The name of the place in a log that tells none apart. */
export const EVERYWHERE = "all";

/** A name that comes again gets a number: `cycles`, `cycles #2`. */
export function numbered(name: string, earlier: Map<string, number>): string {
  const count = (earlier.get(name) ?? 0) + 1;
  earlier.set(name, count);
  return count === 1 ? name : `${name} #${count}`;
}

/** Two cores may run programs of one name. */
export function distinctNames(places: readonly Place[]): string[] {
  const earlier = new Map<string, number>();
  return places.map(({ name }) => numbered(name, earlier));
}

/** The places of these names. One that is not there has no counters. */
export function inOrder(
  places: readonly Place[],
  names: readonly string[],
  onOther: (name: string) => void,
): Place[] {
  const byName = new Map(distinctNames(places).map((name, i) => [name, places[i]]));
  const known = names.map((name) => byName.get(name) ?? { name, counters: {} });
  for (const name of names) byName.delete(name);
  for (const name of byName.keys()) onOther(name);
  return known;
}
