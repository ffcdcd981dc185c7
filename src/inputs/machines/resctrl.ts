import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { waysOfMask } from "../../../hw/contract/masks.js";
import { fileError, InputError, quote } from "../../base/errors.js";

/** What a machine's resctrl allows for one cache level. Bits are listed in rising order. */
export interface CacheControl {
  /** The level's name in schemata, or its two under code and data prioritisation. */
  readonly resources: readonly string[];
  readonly ids: readonly number[];
  readonly width: number;
  readonly leastBits: number;
  readonly allowsGaps: boolean;
  /** The mask bits that I/O fills too. */
  readonly shareable: readonly number[];
  /** The mask bits that exclusive and pseudo-locked groups hold, in any cache. */
  readonly reserved: readonly number[];
  /** The mask bits that the default group may fill. */
  readonly ofDefault: readonly number[];
  /** How many groups there can be and are, with the default one. */
  readonly mostGroups: number;
  readonly groups: number;
  /** The capacity that one bit of a mask gives, where the tree has a file `size`. */
  readonly bytesPerBit?: number;
  /** Absent if the machine cannot limit it. */
  readonly bandwidth?: BandwidthControl;
}

/** How a machine's resctrl takes a limit on memory bandwidth. `most` means no limit. */
export interface BandwidthControl {
  readonly resource: string;
  readonly ids: readonly number[];
  readonly unit: "percent" | "eighths of a GB/s" | "MiB/s";
  readonly least: number;
  readonly step: number;
  readonly most: number;
}

/** A machine that is just like the logged one. */
export function plainControl(level: string, width: number): CacheControl {
  const bits = { shareable: [], reserved: [], ofDefault: [] };
  const groups = { mostGroups: Number.POSITIVE_INFINITY, groups: 1 };
  return {
    resources: [level],
    ids: [0],
    width,
    leastBits: 1,
    allowsGaps: false,
    ...bits,
    ...groups,
    bandwidth: { resource: "MB", ids: [0], unit: "percent", least: 1, step: 1, most: 100 },
  };
}

const NOT_GROUPS = ["info", "mon_data", "mon_groups"];

/** Reads a mounted resctrl file system, or a copy of one. */
export function readControl(folder: string, level: string): CacheControl {
  const groups = foldersIn(folder).filter((name) => !NOT_GROUPS.includes(name));
  const info = join(folder, "info");
  if (!existsSync(info)) {
    throw new InputError(
      `${folder} has no folder info, so it is not a resctrl mount such as /sys/fs/resctrl`,
    );
  }
  const all = foldersIn(info).filter((name) => existsSync(join(info, name, "num_closids")));
  const resources = all.filter((name) => [level, `${level}CODE`, `${level}DATA`].includes(name));
  if (resources.length === 0) {
    const hint = all.some((name) => name.startsWith("L2"))
      ? ". If the L2 is its last level, give --resource L2"
      : "";
    throw new InputError(
      `the machine of ${folder} cannot allocate its ${level}: it has ${all.join(", ") || "no resource"}${hint}`,
    );
  }
  const ofEach = <Value>(name: string, read: (path: string) => Value, absent?: Value): Value[] =>
    resources
      .map((resource) => join(info, resource, name))
      .map((path) => (absent === undefined || existsSync(path) ? read(path) : absent));
  const root = linesIn(join(folder, "schemata"));
  // Some Arm kernels call a cache's line L3PBM, after its portion bitmap.
  const names = resources.map((name) => (root.has(`${name}PBM`) ? `${name}PBM` : name));
  const masksOf = (group: string): Map<number, number[]>[] =>
    names.map((resource) => masksIn(join(folder, group, "schemata"), resource));
  const bitsOf = (group: string): number[] =>
    masksOf(group).flatMap((masks) => [...masks.values()].flat());
  const ids = [...masksOf("")[0].keys()];
  if (ids.length === 0)
    throw new InputError(`${join(folder, "schemata")} has no line for ${resources[0]}`);
  const closed = ["", ...groups].filter((group) => {
    const mode = join(folder, group, "mode");
    return existsSync(mode) && /^(exclusive|pseudo-locked)$/i.test(textOf(mode));
  });
  const takesIoClass = ofEach("io_alloc", textOf, "").includes("enabled");
  const ioBits = (path: string): number[] =>
    domainsIn(path, textOf(path).replace(/^\w+:/, "")).flatMap(([, mask]) => bitsIn(path, mask));
  return {
    resources: names,
    bytesPerBit: bytesPerBitIn(join(folder, "size"), names[0], masksOf("")[0]),
    bandwidth: bandwidthIn(folder, root),
    ids,
    width: Math.min(...ofEach("cbm_mask", bitsIn).map(({ length }) => length)),
    leastBits: Math.max(1, ...ofEach("min_cbm_bits", countIn)),
    // AMD allows gaps on kernels without the file, but a mask without them is right there too.
    allowsGaps: ofEach("sparse_masks", countIn, 0).every((flag) => flag === 1),
    shareable: [
      ...new Set(
        [
          ...ofEach("shareable_bits", bitsIn, []),
          ...(takesIoClass ? ofEach("io_alloc_cbm", ioBits, []) : []),
        ].flat(),
      ),
    ],
    reserved: closed.flatMap(bitsOf),
    ofDefault: bitsOf(""),
    mostGroups:
      Math.min(...all.map((name) => countIn(join(info, name, "num_closids")))) -
      Number(takesIoClass),
    groups: 1 + groups.filter((group) => existsSync(join(folder, group, "schemata"))).length,
  };
}

function bytesPerBitIn(
  path: string,
  resource: string,
  masks: ReadonlyMap<number, number[]>,
): number | undefined {
  const [[id, bytes] = []] = existsSync(path) ? domainsIn(path, linesIn(path).get(resource)) : [];
  const bits = id === undefined ? undefined : masks.get(id)?.length;
  return (bits && Number(bytes) / bits) || undefined;
}

/** What the default group has where the kernel turns MiB/s into a percentage, under `mba_MBps`. */
const NO_LIMIT_MIB = 2 ** 32 - 1;

/** AMD's first value for no limit. Later CPUs have larger ones, which the default group shows. */
const NO_LIMIT_AMD = 2048;

function bandwidthIn(
  folder: string,
  root: ReadonlyMap<string, string>,
): BandwidthControl | undefined {
  const resource = ["MB", "MBMAX"].find((name) => root.has(name));
  if (!resource) return undefined;
  const domains = domainsIn(join(folder, "schemata"), root.get(resource));
  const [least, step, isLinear] = ["min_bandwidth", "bandwidth_gran", "delay_linear"].map(
    (name) => {
      const path = join(folder, "info", "MB", name);
      return existsSync(path) ? countIn(path) : undefined;
    },
  );
  const highest = Math.max(...domains.map(([, value]) => Number(value)));
  const place = { resource, ids: domains.map(([id]) => id) };
  // The default group may have a limit of its own, so the files of info decide where they can.
  const isAmd =
    isLinear === undefined ? highest > 100 && highest !== NO_LIMIT_MIB : isLinear === 0 && !least;
  const absolute = { ...place, least: 1, step: 1 };
  if (isAmd)
    return { ...absolute, unit: "eighths of a GB/s", most: Math.max(NO_LIMIT_AMD, highest) };
  if (highest > 100) return { ...absolute, unit: "MiB/s", most: NO_LIMIT_MIB };
  return { ...place, unit: "percent", least: least || 1, step: step || 1, most: 100 };
}

function foldersIn(path: string): string[] {
  try {
    return readdirSync(path, { withFileTypes: true })
      .filter((entry) => entry.isDirectory())
      .map(({ name }) => name)
      .sort();
  } catch (cause) {
    throw fileError("read", path, cause);
  }
}

function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8").trim();
  } catch (cause) {
    throw fileError("read", path, cause);
  }
}

function countIn(path: string): number {
  const text = textOf(path);
  if (/^\d+$/.test(text)) return Number(text);
  throw new InputError(`${path} has ${quote(text)}, which is not a count`);
}

function bitsIn(path: string, text = textOf(path)): number[] {
  const bits = waysOfMask(text);
  if (bits) return bits;
  throw new InputError(`${path} has ${quote(text)}, which is not a hexadecimal mask`);
}

/** What follows each resource's name in a file such as `schemata`. */
function linesIn(path: string): Map<string, string> {
  const lines = textOf(path)
    .replace(/[^\S\n]/g, "")
    .split("\n");
  return new Map(lines.map((line) => [line.split(":", 1)[0], line.slice(line.indexOf(":") + 1)]));
}

function domainsIn(path: string, line = ""): [id: number, value: string][] {
  const domains = line.split(";").filter((text) => text !== "" && text !== "uninitialized");
  return domains.map((domain) => {
    const [, id, value] = /^(\d+)=(.*)$/.exec(domain) ?? [];
    if (id === undefined)
      throw new InputError(`${path} has ${quote(domain)}, which is not ID=MASK`);
    return [Number(id), value];
  });
}

/** By cache id. */
function masksIn(path: string, resource: string): Map<number, number[]> {
  const domains = domainsIn(path, linesIn(path).get(resource));
  return new Map(domains.map(([id, mask]) => [id, bitsIn(path, mask)]));
}
