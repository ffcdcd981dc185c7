import { sum } from "../../../hw/contract/counts.js";
import { InputError } from "../../base/errors.js";
import type { CacheControl } from "../../inputs/machines/resctrl.js";

/** Each core's ways in a cache of `width` ways, in rising order. */
export interface Shares {
  readonly width: number;
  readonly ways: readonly (readonly number[])[];
}

export function run(from: number, length: number): number[] {
  return Array.from({ length }, (_, i) => from + i);
}

/** Masks that the machine takes: the same ones if it can, and else the same shares of its cache. */
export function fitMasks(shares: Shares, control: CacheControl): (readonly number[])[] {
  if (shares.width === control.width && shares.ways.every((bits) => isValid(bits, control)))
    return [...shares.ways];
  const free = longestFreeRun(control);
  const distinct = [...new Map(shares.ways.map((bits) => [String(bits), bits])).values()];
  const isDisjoint = new Set(distinct.flat()).size === distinct.flat().length;
  const needed = (isDisjoint ? distinct.length : 1) * control.leastBits;
  if (needed > free.length) {
    const taken = free.length < control.width ? " in a row that no exclusive group holds" : "";
    throw new InputError(
      `the allocation needs ${needed} bits, at least ${control.leastBits} for each group, but the machine's masks have ${free.length}${taken}`,
    );
  }
  const scale = free.length / shares.width;
  const fitted = (isDisjoint ? sideBySide : inPlace)(
    distinct,
    scale,
    free.length,
    control.leastBits,
  );
  return shares.ways.map((bits) =>
    fitted[distinct.findIndex((each) => String(each) === String(bits))].map((bit) => free[bit]),
  );
}

function isValid(
  bits: readonly number[],
  { leastBits, allowsGaps, reserved }: CacheControl,
): boolean {
  const lowestRun = bits.filter((bit, i) => bit === bits[0] + i).length;
  return (
    lowestRun >= leastBits &&
    (allowsGaps || lowestRun === bits.length) &&
    !bits.some((bit) => reserved.includes(bit))
  );
}

function longestFreeRun({ width, reserved }: CacheControl): number[] {
  const runs = [-1, ...reserved].map((after) =>
    run(
      after + 1,
      Math.max(0, Math.min(width, ...reserved.filter((bit) => bit > after)) - after - 1),
    ),
  );
  return runs.reduce((longest, each) => (each.length > longest.length ? each : longest));
}

/** Each bit goes to whoever is furthest below its exact share, and they keep their order. */
function sideBySide(
  shares: readonly (readonly number[])[],
  scale: number,
  width: number,
  least: number,
): number[][] {
  const exact = shares.map(({ length }) => length * scale);
  const counts = shares.map(() => least);
  for (let left = Math.min(width, Math.round(sum(exact))) - sum(counts); left > 0; left--) {
    const short = exact.map((share, i) => share - counts[i]);
    counts[short.indexOf(Math.max(...short))]++;
  }
  return shares.map(([lowest], i) =>
    run(sum(counts.filter((_, other) => shares[other][0] < lowest)), counts[i]),
  );
}

/** Masks that overlap keep their places. One with gaps closes up. */
function inPlace(
  shares: readonly (readonly number[])[],
  scale: number,
  width: number,
  least: number,
): number[][] {
  return shares.map((bits) => {
    const [from, to] = [bits[0], bits[0] + bits.length].map((bit) => Math.round(bit * scale));
    const length = Math.max(least, to - from);
    return run(Math.min(from, width - length), length);
  });
}
