import { isDeepStrictEqual } from "node:util";
import { ALLOCATION_KEYS } from "../../hw/contract/allocation.js";
import { sum } from "../../hw/contract/counts.js";
import { LEVELS, type Level } from "../../hw/contract/description.js";
import type { Geometry } from "../../hw/contract/geometry.js";
import type { InForce } from "../../hw/contract/knobs.js";
import { waysOfMask } from "../../hw/contract/masks.js";
import type { Allocation } from "../../hw/contract/sample.js";
import { KNOBS, valueOfKnob } from "./core-knobs.js";

/** How the setting of one epoch differs from another's. */
export interface Change {
  readonly isAny: boolean;
  /** Ways that changed hands, were gated or were woken, at all levels. */
  readonly waysMoved: number;
  readonly linesMoved: number;
  readonly setsMoved: number;
}

const BESIDE_WAYS = ALLOCATION_KEYS.filter((key) => key !== "ways" && key !== "mask");

const NO_CHANGE: Change = { isAny: false, waysMoved: 0, linesMoved: 0, setsMoved: 0 };

const PARTS = ["cores", "active", "mhz", "rule", "configured"] as const;

export function changeBetween(before: InForce, after: InForce): Change {
  // A steady plant gives the same parts again.
  if (PARTS.every((key) => before[key] === after[key])) return NO_CHANGE;
  const waysMoved = sum(LEVELS.map((level) => waysMovedAt(level, before, after)));
  const isReshared = after.cores.some((own, i) =>
    BESIDE_WAYS.some((key) => own[key] !== before.cores[i][key]),
  );
  const isRetuned = after.cores.some((own, core) =>
    KNOBS.some(
      (knob) => valueOfKnob(knob, before.cores[core], before) !== valueOfKnob(knob, own, after),
    ),
  );
  const isReconfigured =
    before.configured !== after.configured &&
    !isDeepStrictEqual(before.configured, after.configured);
  return {
    isAny:
      waysMoved > 0 ||
      isReshared ||
      isRetuned ||
      before.mhz !== after.mhz ||
      before.rule !== after.rule ||
      isReconfigured,
    waysMoved,
    linesMoved: isReshared ? moved("lines", before, after) : 0,
    setsMoved: isReshared ? moved("sets", before, after) : 0,
  };
}

export function waysMovedAt(level: Level, before: InForce, after: InForce): number {
  if (level !== "llc") {
    return sum(
      after.cores.map(({ active }, core) =>
        resized(before.cores[core].active?.[level], active?.[level]),
      ),
    );
  }
  const gained = (from: InForce, to: InForce): number =>
    sum(to.cores.map((allocation, core) => newWays(from.cores[core], allocation)));
  // A way that a core loses and that is then gated moves once.
  return Math.max(
    gained(before, after),
    gained(after, before),
    after.cores[0]?.sets === undefined ? resized(before.active?.llc, after.active?.llc) : 0,
  );
}

function moved(unit: "lines" | "sets", before: InForce, after: InForce): number {
  const steps = after.cores.map((own, i) => (own[unit] ?? 0) - (before.cores[i][unit] ?? 0));
  return Math.max(...[1, -1].map((sign) => sum(steps.map((step) => Math.max(0, sign * step)))));
}

/** Another set count changes every way. */
function resized(from: Geometry | undefined, to: Geometry | undefined): number {
  if (!from || !to) return 0;
  return from.sets === to.sets ? Math.abs(to.ways - from.ways) : Math.max(from.ways, to.ways);
}

/** Under masks a way is a particular one, so a mask that shifts moves ways at the same count. */
export function newWays(from: Allocation, to: Allocation): number {
  if (from.mask === undefined || to.mask === undefined || from.mask === to.mask) {
    return Math.max(0, (to.ways ?? 0) - (from.ways ?? 0));
  }
  const held = waysOfMask(from.mask) ?? [];
  return (waysOfMask(to.mask) ?? []).filter((way) => !held.includes(way)).length;
}
