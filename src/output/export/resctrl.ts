import { sum } from "../../../hw/contract/counts.js";
import { maskOfWays, waysOfMask } from "../../../hw/contract/masks.js";
import { takesWays } from "../../../hw/enforcement/catalogue.js";
import { InputError } from "../../base/errors.js";
import type { Log } from "../../inputs/logs/log.js";
import type { Interval } from "../../inputs/logs/parsing/interval.js";
import { type CacheControl, plainControl, readControl } from "../../inputs/machines/resctrl.js";
import { PeakTraffic } from "./bandwidth-limits.js";
import { fitMasks, run, type Shares } from "./fit-masks.js";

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
  /** One for each core. Those with the same schemata can share a group. */
  readonly groups: readonly Group[];
  readonly warnings: readonly string[];
}

interface Group {
  readonly name: string;
  /** In the log, and on the machine. */
  readonly ways: number;
  readonly bits: number;
  readonly mask: string;
  /** In the machine's own unit, where the log limits any core's. */
  readonly bandwidth?: number;
  /** To be written to the group's file of that name. */
  readonly schemata: string;
}

export async function exportResctrl(log: Log, options: ResctrlOptions): Promise<Schemata> {
  const { folder, resource } = options;
  const given = folder === undefined ? undefined : readControl(folder, resource);
  const peaks = new PeakTraffic(!log.reading.replayed);
  const [epoch, interval] = await intervalAt(log, options.epoch, peaks);
  const shares = sharesIn(log, interval, epoch);
  const control = given ?? plainControl(resource, shares.width);
  const masks = fitMasks(shares, control);
  const { bandwidth } = control;
  const hasLimits = interval.places.some((place) => place.bandwidth !== undefined);
  const limits = hasLimits && bandwidth ? peaks.limitsFor(interval.places, bandwidth) : [];
  const needed = new Set(masks.map((bits, core) => `${bits} ${limits[core]}`)).size;
  if (needed >= control.mostGroups) {
    throw new InputError(
      `the allocation needs ${needed} groups beside the default one, but the machine of ${folder} has at most ${control.mostGroups} in all`,
    );
  }
  const groups = masks.map((bits, core): Group => {
    const limit = limits.at(core);
    const schemata = [
      ...control.resources.map((name) => lineOf(name, control.ids, hex(bits))),
      bandwidth && limit !== undefined ? lineOf(bandwidth.resource, bandwidth.ids, limit) : "",
    ].join("");
    return {
      name: interval.places[core].name,
      ways: shares.ways[core].length,
      bits: bits.length,
      mask: hex(bits),
      bandwidth: limit,
      schemata,
    };
  });
  const warnings = [
    ...log.reading.warnings,
    ...logWarnings(interval, shares, masks, control.width),
    ...machineWarnings(control, masks, groups, needed),
    ...(interval.places.some((place) => (place.bandwidth ?? 100) < 100)
      ? limitWarnings(given)
      : []),
  ];
  return { format: "waykeeper-resctrl", version: 1, epoch, groups, warnings };
}

function lineOf(resource: string, ids: readonly number[], value: string | number): string {
  return `${resource}:${ids.map((id) => `${id}=${value}`).join(";")}\n`;
}

function limitWarnings(machine: CacheControl | undefined): string[] {
  if (!machine)
    return [
      "MB is a percentage here, as on Intel and Arm. AMD has another unit, so give --resctrl there",
    ];
  const { unit } = machine.bandwidth ?? {};
  if (!unit) return ["the machine cannot limit bandwidth, so the log's limits are left out"];
  return unit === "percent"
    ? []
    : [
        `MB is in ${unit}: the percentage of the most traffic that the core had in the log. It holds for a whole group, in each cache`,
      ];
}

function hex(bits: readonly number[]): string {
  return maskOfWays(bits).slice(2);
}

async function intervalAt(
  log: Log,
  wanted: number | undefined,
  peaks: PeakTraffic,
): Promise<[number, Interval]> {
  let [count, found]: [number, [number, Interval] | undefined] = [0, undefined];
  for await (const intervals of log.batches()) {
    for (const interval of intervals) {
      if (wanted === undefined || wanted === count) found = [count, interval];
      peaks.add(interval);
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
  const { header, replayed } = log.reading;
  const enforcement = header?.machine.enforcement ?? replayed?.enforcement;
  if (enforcement && !takesWays(enforcement)) {
    throw new InputError(
      `${log.reading.label} shares its LLC by ${enforcement}, and resctrl has only masks of ways. Export the log of a policy that gives out ways`,
    );
  }
  const counts = places.map(({ counters }) => counters.llcWays);
  const ways = places.flatMap(({ mask }, core) => {
    const count = counts[core];
    if (mask !== undefined) return [waysOfMask(mask) ?? []];
    const isKnown = logged ?? log.reading.replayed;
    if (count === undefined)
      return isKnown ? [run(0, logged?.sample.active?.llc?.ways ?? log.llcWays ?? 0)] : [];
    // Quotas name no ways, so they get them in the order of the cores.
    return [run(sum(counts.slice(0, core).map((each) => Math.floor(each ?? 0))), count)];
  });
  if (ways.length < Math.max(1, places.length) || ways.some(({ length }) => length === 0)) {
    throw new InputError(
      `${log.reading.label} has no allocation in epoch ${epoch}. Only our own logs have one, and a table with llc_ways or llc_mask. replay --log writes a controller's`,
    );
  }
  return { width: Math.max(log.llcWays ?? 0, ...ways.flat().map((way) => way + 1)), ways };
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
