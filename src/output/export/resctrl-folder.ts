import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { waysOfMask } from "../../../hw/contract/masks.js";
import { fileError, InputError, quote } from "../../base/errors.js";

/** What a machine's resctrl allows for one cache level. Bits are listed in rising order. */
export interface CacheControl {
  /** The level's name, or its two under code and data prioritisation. */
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
  const masksOf = (group: string): Map<number, number[]>[] =>
    resources.map((resource) => masksIn(join(folder, group, "schemata"), resource));
  const bitsOf = (group: string): number[] =>
    masksOf(group).flatMap((masks) => [...masks.values()].flat());
  const ids = [...masksOf("")[0].keys()];
  if (ids.length === 0)
    throw new InputError(`${join(folder, "schemata")} has no line for ${resources[0]}`);
  const closed = ["", ...groups].filter((group) => {
    const mode = join(folder, group, "mode");
    return existsSync(mode) && /^(exclusive|pseudo-locked)$/i.test(textOf(mode));
  });
  return {
    resources,
    ids,
    width: Math.min(...ofEach("cbm_mask", bitsIn).map(({ length }) => length)),
    leastBits: Math.max(1, ...ofEach("min_cbm_bits", countIn)),
    // AMD allows gaps on kernels without the file, but a mask without them is right there too.
    allowsGaps: ofEach("sparse_masks", countIn, 0).every((flag) => flag === 1),
    shareable: ofEach("shareable_bits", bitsIn, []).flat(),
    reserved: closed.flatMap(bitsOf),
    ofDefault: bitsOf(""),
    mostGroups: Math.min(...all.map((name) => countIn(join(info, name, "num_closids")))),
    groups: 1 + groups.filter((group) => existsSync(join(folder, group, "schemata"))).length,
  };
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

/** By cache id. */
function masksIn(path: string, resource: string): Map<number, number[]> {
  const line = textOf(path)
    .split("\n")
    .map((text) => text.replace(/\s/g, ""))
    .find((text) => text.startsWith(`${resource}:`));
  const domains =
    line
      ?.slice(resource.length + 1)
      .split(";")
      .filter((text) => text !== "" && text !== "uninitialized") ?? [];
  return new Map(
    domains.map((domain) => {
      const [, id, mask] = /^(\d+)=(.*)$/.exec(domain) ?? [];
      if (id === undefined)
        throw new InputError(`${path} has ${quote(domain)}, which is not ID=MASK`);
      return [Number(id), bitsIn(path, mask)];
    }),
  );
}
