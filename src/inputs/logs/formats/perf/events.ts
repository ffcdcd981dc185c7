import type { Counter } from "../../parsing/counters.js";

/** Per counter: the ways to have it, best first. Each is one event, or events that add up to it. */
const RECIPES: readonly [Counter, ...string[]][] = [
  ["instructions", "instructions", "inst_retired.any", "inst_retired.any_p", "inst_retired"],
  [
    "cycles",
    ...["cycles", "cpu-cycles", "cpu_cycles"],
    ...["cpu_clk_unhalted.thread", "cpu_clk_unhalted.core", "cpu_clk_unhalted.thread_p"],
  ],
  [
    "llcMisses",
    ...["cache-misses", "longest_lat_cache.miss", "llc-misses"],
    ...["llc-load-misses llc-store-misses", "llc-load-misses", "ll_cache_miss_rd"],
  ],
  [
    "llcAccesses",
    ...["cache-references", "longest_lat_cache.reference"],
    ...["llc-loads llc-stores", "llc-loads", "ll_cache_rd"],
  ],
  ["l1dMisses", "l1-dcache-load-misses l1-dcache-store-misses", "l1-dcache-load-misses"],
  ["l1dAccesses", "l1-dcache-loads l1-dcache-stores", "l1-dcache-loads"],
  ["l1iMisses", "l1-icache-load-misses"],
  ["l1iAccesses", "l1-icache-loads"],
  ["l2Misses", "l2_rqsts.all_demand_miss", "l2_rqsts.miss"],
  ["l2Accesses", "l2_rqsts.all_demand_references", "l2_rqsts.references"],
  // The cores and the graphics are parts of the package, and are never added to it.
  ["joules", "energy-pkg", "energy-psys", "energy-cores", "energy-ram"],
  ["memoryJoules", "energy-ram"],
];

interface Parsed {
  readonly event: string;
  readonly pmu: string;
  readonly name: string;
  /** `u` or `k` if it counts only user or only kernel code. */
  readonly scope: string;
}

/** For each counter that these events give: those whose counts add up to it. */
export function sourcesAmong(events: readonly string[]): [Counter, string[]][] {
  const parsed = events.map(parse);
  return RECIPES.flatMap(([counter, ...recipes]): [Counter, string[]][] => {
    const found = recipes
      .map((recipe) => recipe.split(" ").map((name) => partsOf(name, parsed)))
      .find((parts) => parts.every(({ length }) => length > 0));
    return found ? [[counter, found.flat()]] : [];
  });
}

/** The two kinds of core of a hybrid CPU add up, and so do user and kernel code. */
function partsOf(name: string, events: readonly Parsed[]): string[] {
  const named = events.filter((event) => event.name === name);
  const pmus = new Set(named.map(({ pmu }) => pmu));
  return [...(pmus.has("") ? [""] : pmus)].flatMap((pmu) => {
    const inScope = (wanted: string): string | undefined =>
      named.find((event) => event.pmu === pmu && event.scope === wanted)?.event;
    return inScope("") ?? [inScope("u"), inScope("k")].filter((event) => event !== undefined);
  });
}

/** `instructions:u`, `cpu_core/cycles/u`, `cpu_atom/cycles:u/` or `cpu/event=cpu-cycles,percore/`. */
function parse(event: string): Parsed {
  const [, pmu = "", terms = event.toLowerCase(), after = ""] =
    /^([\w-]+)\/(.*)\/:?([a-z]*)$/.exec(event.toLowerCase()) ?? [];
  const [name, modifiers = after] = terms.replace(/^event=|,percore(=1)?$/g, "").split(":");
  const [user, kernel] = ["u", "k"].map((letter) => modifiers.includes(letter));
  return {
    event,
    pmu: pmu === "cpu" ? "" : pmu,
    name,
    scope: user === kernel ? "" : user ? "u" : "k",
  };
}
