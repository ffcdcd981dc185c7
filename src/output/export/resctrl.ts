import { sum } from "../../../hw/contract/counts.js";
import { maskOfWays, waysOfMask } from "../../../hw/contract/masks.js";
import { takesWays } from "../../../hw/enforcement/catalogue.js";
import { InputError } from "../../base/errors.js";
import type { Log } from "../../inputs/logs/log.js";
import type { Interval } from "../../inputs/logs/parsing/interval.js";
import { fitMasks, run, type Shares } from "./fit-masks.js";
import { type CacheControl, plainControl, readControl } from "./resctrl-folder.js";

export interface ResctrlOptions {
  /** By default the last. */
  readonly epoch?: number;
  /** A resctrl mount to follow. */
  readonly folder?: string;
  readonly resource: string;
}

/** The allocation that was in force in one epoch. */
export interface Schemata {
  readonly format: "waykeeper-resctrl";
  readonly version: 1;
  readonly epoch: number;
  /** One for each core. Those with one mask can share a group. */
  readonly groups: readonly Group[];
  readonly warnings: readonly string[];
}

interface Group {
  readonly name: string;
  /** In the log, and on the machine. */
  readonly ways: number;
  readonly bits: number;
  readonly mask: string;
  /** To be written to the group's file of that name. */
  readonly schemata: string;
}

export async function exportResctrl(log: Log, options: ResctrlOptions): Promise<Schemata> {
  const { folder, resource } = options;
  const given = folder === undefined ? undefined : readControl(folder, resource);
  const [epoch, interval] = await intervalAt(log, options.epoch);
  const shares = sharesIn(log, interval, epoch);
  const control = given ?? plainControl(resource, shares.width);
  const masks = fitMasks(shares, control);
  const needed = new Set(masks.map(String)).size;
  if (needed >= control.mostGroups) {
    throw new InputError(
      `the allocation needs ${needed} groups beside the default one, but the machine of ${folder} has at most ${control.mostGroups} in all`,
    );
  }
  const groups = masks.map((bits, core): Group => {
    const domains = control.ids.map((id) => `${id}=${hex(bits)}`).join(";");
    const schemata = control.resources.map((name) => `${name}:${domains}\n`).join("");
    return {
      name: interval.places[core].name,
      ways: shares.ways[core].length,
      bits: bits.length,
      mask: hex(bits),
      schemata,
    };
  });
  const warnings = [
    ...log.reading.warnings,
    ...logWarnings(interval, shares, masks, control.width),
    ...machineWarnings(control, masks, groups, needed),
  ];
  return { format: "waykeeper-resctrl", version: 1, epoch, groups, warnings };
}

function hex(bits: readonly number[]): string {
  return maskOfWays(bits).slice(2);
}

async function intervalAt(log: Log, wanted: number | undefined): Promise<[number, Interval]> {
  let [count, found]: [number, [number, Interval] | undefined] = [0, undefined];
  for await (const intervals of log.batches()) {
    for (const interval of intervals) {
      if (wanted === undefined || wanted === count) found = [count, interval];
      count++;
    }
  }
  if (found) return found;
  const { label } = log.reading;
  throw new InputError(
    count === 0
      ? `${label} has no epoch`
      : `${label} has no epoch ${wanted}: its last is ${count - 1}`,
  );
}

function sharesIn(log: Log, { places, epoch: logged }: Interval, epoch: number): Shares {
  const { enforcement } = log.reading.header?.machine ?? {};
  if (enforcement && !takesWays(enforcement)) {
    throw new InputError(
      `${log.reading.label} shares its LLC by ${enforcement}, and resctrl has only masks of ways. Export the log of a policy that gives out ways`,
    );
  }
  const counts = places.map(({ counters }) => counters.llcWays);
  const ways = places.flatMap(({ mask }, core) => {
    const count = counts[core];
    if (mask !== undefined) return [waysOfMask(mask) ?? []];
    if (count === undefined)
      return logged ? [run(0, logged.sample.active?.llc?.ways ?? log.shadowedWays ?? 0)] : [];
    // Quotas name no ways, so they get them in the order of the cores.
    return [run(sum(counts.slice(0, core).map((each) => Math.floor(each ?? 0))), count)];
  });
  if (ways.length < Math.max(1, places.length) || ways.some(({ length }) => length === 0)) {
    throw new InputError(
      `${log.reading.label} has no allocation in epoch ${epoch}. Only our own logs have one, and a table with llc_ways or llc_mask`,
    );
  }
  return { width: Math.max(log.shadowedWays ?? 0, ...ways.flat().map((way) => way + 1)), ways };
}

function logWarnings(
  { places }: Interval,
  shares: Shares,
  masks: readonly (readonly number[])[],
  width: number,
): string[] {
  const isShared = places.every(
    ({ mask, counters }) => mask === undefined && counters.llcWays === undefined,
  );
  const isMoved = places.some(
    ({ mask }, core) => mask !== undefined && String(masks[core]) !== String(shares.ways[core]),
  );
  const isResized = masks.some(({ length }, core) => length !== shares.ways[core].length);
  const sizes = (lists: readonly (readonly number[])[]): string =>
    lists.map(({ length }) => length).join(", ");
  return [
    isShared && "the LLC is not partitioned in that epoch, so all cores get one mask",
    new Set(shares.ways.flat()).size < shares.width &&
      "some ways are nobody's, and resctrl cannot power those off",
    isResized &&
      `${sizes(shares.ways)} of the log's ${shares.width} ways become ${sizes(masks)} of the machine's ${width} bits`,
    isMoved &&
      !isResized &&
      "the masks are not the log's, which the machine would refuse, but have as many bits",
  ].filter((warning) => warning !== false);
}

function machineWarnings(
  control: CacheControl,
  masks: readonly (readonly number[])[],
  groups: readonly Group[],
  needed: number,
): string[] {
  const { shareable, ofDefault, mostGroups } = control;
  const touching = (bits: readonly number[]): string =>
    groups
      .filter((_, core) => masks[core].some((bit) => bits.includes(bit)))
      .map(({ name }) => name)
      .join(", ");
  const free = mostGroups - control.groups;
  return [
    touching(shareable) &&
      `I/O also fills the shareable bits ${hex(shareable)}, and so the ways of ${touching(shareable)}`,
    touching(ofDefault) &&
      `the default group has the mask ${hex(ofDefault)}, so its tasks fill the ways of ${touching(ofDefault)} too`,
    free < needed
      ? `it needs ${needed} groups, but only ${free} of the machine's ${mostGroups} are free. Reuse or remove some`
      : "",
  ].filter((warning) => warning !== "");
}
