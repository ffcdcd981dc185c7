import type { Allocator } from "../../allocators/allocator.js";

/** Per core: its misses with 0, 1, … ways. */
type Curves = readonly (readonly number[])[];

/** No core gets more of the LLC than this, unless banks would be left over. */
const LARGEST_SHARE = 9 / 16;
const OUT_OF_REACH = -1e15;

export function mostBanks(banks: number, cores: number): number {
  return Math.max(Math.floor(banks * LARGEST_SHARE), Math.ceil(banks / cores));
}

/** What each further step of so many ways saves, with none to be had beyond `most` steps. */
export function gainsByStep(curve: readonly number[], width: number, most: number): number[] {
  return Array.from({ length: (curve.length - 1) / width }, (_, step) =>
    step < most ? curve[step * width] - curve[(step + 1) * width] : OUT_OF_REACH,
  );
}

/**
 * Each core's ways under the bank rules. Center banks go whole. A core that gets none may trade
 * ways of its Local bank with one neighbour that has none either.
 */
export function bankShares(curves: Curves, width: number, allocate: Allocator): number[] {
  const most = mostBanks((curves[0].length - 1) / width, curves.length);
  const banks = allocate(curves.map((curve) => gainsByStep(curve, width, most)));
  const ways = banks.map((count) => count * width);
  // The cores that are still open, and what each would hold so far.
  const open = new Map(
    banks.flatMap((count, core) => (count === 1 && width > 1 ? [[core, 1]] : [])),
  );
  const neighbours = (core: number): number[] => [core - 1, core + 1].filter((i) => open.has(i));
  for (;;) {
    for (const core of open.keys()) if (neighbours(core).length === 0) open.delete(core);
    if (open.size === 0) return ways;
    const { core, size } = bestGrant(curves, open, 2 * width - 1);
    open.set(core, size);
    if (size <= width) continue;
    const { partner, own } = bestPairing(curves, core, neighbours(core), width);
    [ways[core], ways[partner]] = [own, 2 * width - own];
    open.delete(core);
    open.delete(partner);
  }
}

/** By marginal utility. Ties go to the smaller holding, the lower core and the smaller step. */
function bestGrant(
  curves: Curves,
  open: ReadonlyMap<number, number>,
  most: number,
): { core: number; size: number } {
  let best = { core: 0, size: 0, from: 0, utility: Number.NEGATIVE_INFINITY };
  for (const [core, from] of open) {
    for (let size = from + 1; size <= most; size++) {
      const utility = (curves[core][from] - curves[core][size]) / (size - from);
      if ((utility - best.utility || best.from - from) > 0) best = { core, size, from, utility };
    }
  }
  return best;
}

/** The greatest saving over a bank each. Ties go to the most even split, then to the lower core. */
function bestPairing(
  curves: Curves,
  core: number,
  partners: readonly number[],
  width: number,
): { partner: number; own: number } {
  let best = { partner: partners[0], own: width, saving: 0 };
  for (const partner of partners) {
    const missesAt = (own: number): number => curves[core][own] + curves[partner][2 * width - own];
    for (let own = 1; own < 2 * width; own++) {
      const saving = missesAt(width) - missesAt(own);
      const evenness = Math.abs(best.own - width) - Math.abs(own - width);
      if ((saving - best.saving || evenness) > 0) best = { partner, own, saving };
    }
  }
  return best;
}
