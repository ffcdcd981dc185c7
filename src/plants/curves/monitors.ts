import { sum } from "../../../hw/contract/counts.js";
import {
  LEVELS,
  type Level,
  type MachineDescription,
  PRIVATE_LEVELS,
} from "../../../hw/contract/description.js";
import { geometryOf, setCount, shadowedSets } from "../../../hw/contract/geometry.js";
import type { Hardware } from "../../../hw/contract/hardware.js";
import type { MonitorId } from "../../../hw/contract/ids.js";
import type {
  ChipReadings,
  CoreReadings,
  LocalityCounts,
  RegressionSums,
  UmonCounts,
} from "../../../hw/contract/readings.js";
import { enforcers, takesWays } from "../../../hw/enforcement/catalogue.js";
import { FEWEST_SLICES } from "../../../hw/machine/epoch-timer.js";
import { byDistance } from "../../../hw/monitors/reuse-sampler.js";
import { watchedLevels } from "../../../hw/monitors/watched-levels.js";
import { shadowedSetCounts } from "../../../hw/monitors/way-counters.js";
import { bursts, profiles, victimHits, weightedTags } from "./cost-monitors.js";
import { inWays } from "./operating-point.js";
import { histogram, linesHeld, type Watched } from "./readings.js";
import { type PerInstruction, totalOf } from "./stretch.js";

/** What a monitor would count, on average, of programs that have these curves. */
interface Derivation {
  isPossible?(machine: MachineDescription): boolean;
  readCore?(epoch: Watched, core: number): CoreReadings;
  readChip?(epoch: Watched): ChipReadings;
}

/** A monitor that is not here needs the simulated machine. */
export const derivations: Readonly<Partial<Record<MonitorId, Derivation>>> = {
  misses: {},
  cpi: {},
  umon: {
    readCore: (epoch, core) => ({ umon: shadowTags(epoch, core, "llc") }),
  },
  occupancy: {
    readCore: (epoch, core) => ({ occupancy: { lines: linesHeld(epoch, core) } }),
  },
  "way-counters": {
    readCore(epoch, core) {
      const levels = usedLevels(PRIVATE_LEVELS, epoch, core).map((level) => {
        const full = setCount(epoch.machine[level] ?? epoch.machine.llc, epoch.machine.line);
        const read = (sets: number) => ({ sets, ...shadowTags(epoch, core, level, sets) });
        return [level, shadowedSetCounts(level, full).map(read)];
      });
      return { "way-counters": Object.fromEntries(levels) };
    },
  },
  "locality-d": {
    readCore(epoch, core) {
      const levels = usedLevels(LEVELS, epoch, core);
      const counts = levels.map((level) => [level, locality(epoch, core, level)]);
      return { "locality-d": Object.fromEntries(counts) };
    },
  },
  "reuse-sampler": {
    readChip(epoch) {
      const { reuse, llc, line } = epoch.machine;
      const step = reuse.groups / setCount(llc, line);
      return { "reuse-sampler": byDistance(sharedStack(epoch, reuse.cap, step)) };
    },
  },
  "plru-way-counters": {
    // Under PLRU its positions come from the tree, of which a curve says nothing.
    isPossible: ({ llc }) => llc.replacement !== "plru",
    readChip: (epoch) => ({ "plru-way-counters": sharedStack(epoch, epoch.machine.llc.ways, 1) }),
  },
  "cpi-regression": { readChip: (epoch) => ({ "cpi-regression": regression(epoch) }) },
  "mlp-sdh": { readCore: weightedTags },
  opacu: { readCore: bursts },
  "victim-tag-monitor": { readCore: victimHits },
  "mcfq-profilers": { readCore: profiles },
  barriers: {},
};

/** What curves cannot tell a policy, if it needs any such thing. */
export function whyNotOnCurves(
  { monitors, machine }: { monitors: readonly MonitorId[]; machine: MachineDescription },
  { replacement = "lru" }: Hardware,
): string | undefined {
  const lacking = monitors.find(
    (id) => !derivations[id] || derivations[id].isPossible?.(machine) === false,
  );
  if (lacking) return `the monitor ${lacking} cannot be derived from them`;
  if (machine.enforcement && enforcers[machine.enforcement].hasOwnReplacement) {
    return `${machine.enforcement} has its own order of replacement, and they are those of LRU`;
  }
  if (machine.enforcement && !takesWays(machine.enforcement)) {
    return `${machine.enforcement} does not share the LLC by ways, and they are by ways`;
  }
  if (machine.sleep.mode !== "none") return "they do not tell how long a line lies idle";
  return replacement === "lru"
    ? undefined
    : `it asks for ${replacement} replacement, and they are those of LRU`;
}

function usedLevels<Some extends Level>(
  among: readonly Some[],
  epoch: Watched,
  core: number,
): Some[] {
  return watchedLevels(among, epoch.machine).filter((level) => epoch.cores[core][level]);
}

function shadowTags(
  { machine, stretches }: Watched,
  core: number,
  level: Level,
  setCountIfFewer?: number,
): UmonCounts {
  const full = geometryOf(machine[level] ?? machine.llc, machine.line);
  const sets = setCountIfFewer ?? full.sets;
  const sampled = shadowedSets(level, sets, machine) / sets;
  return histogram(full.ways, (ways) => {
    const capacity = inWays(machine, level, { sets, ways });
    return sampled * totalOf(stretches, core, ({ levels }) => levels[level]?.stack(capacity) ?? 0);
  });
}

/** All cores' accesses in one stack, whose positions lie `step` ways apart. */
function sharedStack({ stretches, cores }: Watched, depth: number, step: number): UmonCounts {
  const missesOf = (core: number, ways: number): number =>
    totalOf(stretches, core, ({ levels }, point) => levels.llc.stack(point.sharedWays(core, ways)));
  return histogram(depth, (at) => sum(cores.map((_, core) => missesOf(core, at * step))));
}

/** It watches the real cache, so it sees a refill and a gap, which shadow tags do not. */
function locality(epoch: Watched, core: number, level: Level): LocalityCounts {
  const { machine, knobs, stretches, cores } = epoch;
  const size = (level === "llc" ? knobs.llc : knobs.cores[core][level]) ?? knobs.llc;
  const share = level === "llc" ? cores[core].ways : size.ways;
  const depth = share ?? size.ways;
  const missesAt = (at: number): number => {
    const rate: PerInstruction = ({ levels, granted, effective }, point) => {
      const [whole = 0, real = 0] = [granted[level], effective[level]];
      if (share !== undefined) return levels[level]?.stack((real * at) / depth) ?? 0;
      const ways = point.sharedWays(core, inWays(machine, level, { ...size, ways: at }));
      return levels.llc.stack(whole > 0 ? (ways * real) / whole : ways);
    };
    return totalOf(stretches, core, rate);
  };
  const hitsAt = (at: number): number => Math.round(missesAt(at - 1) - missesAt(at));
  return { mru: hitsAt(1), lru: hitsAt(depth) };
}

/** How far the slices of an epoch stray from its mean miss rate, half of them to each side. */
const SLICE_SPREAD = 0.05;

/** Slices that were all alike would hide the slope, which a real program's do not. */
function regression({ stretches, cores }: Watched): RegressionSums {
  const total = (rate: PerInstruction): number =>
    sum(cores.map((_, core) => totalOf(stretches, core, rate)));
  const cycles = sum(stretches.map((stretch) => stretch.cycles));
  const [low, high] = [-SLICE_SPREAD, SLICE_SPREAD].map((more) => {
    const pace: PerInstruction = (own) => own.cycles / (own.cycles + more * own.memoryCycles);
    const instructions = total(pace);
    const misses = total((own, point) => pace(own, point) * own.levels.llc.misses);
    return { x: ((1 + more) * misses) / instructions, y: cycles / instructions };
  });
  const over = (term: (slice: typeof low) => number): number =>
    ((term(low) + term(high)) * FEWEST_SLICES) / 2;
  return {
    n: FEWEST_SLICES,
    x: over(({ x }) => x),
    y: over(({ y }) => y),
    xx: over(({ x }) => x * x),
    xy: over(({ x, y }) => x * y),
  };
}
