import type { Level } from "../../../../../hw/contract/description.js";
import type { Counter } from "../../parsing/counters.js";
import type { EventMapping } from "../../parsing/event-mapping.js";
import { type EventName, parseEvent, type Vendor, vendorOf } from "./event-names.js";

/** Per counter: the ways to have it, best first. Each is one event, or events that add up to it. */
const RECIPES: readonly [Counter, ...string[]][] = [
  [
    "instructions",
    "instructions",
    "inst_retired.any",
    "inst_retired.any_p",
    "inst_retired",
    "ex_ret_instr",
  ],
  [
    "cycles",
    ...["cycles", "cpu-cycles", "cpu_cycles", "ls_not_halted_cyc"],
    ...["cpu_clk_unhalted.thread", "cpu_clk_unhalted.core", "cpu_clk_unhalted.thread_p"],
  ],
  // The cores and the graphics are parts of the package, and are never added to it.
  ["joules", "energy-pkg", "energy-psys", "energy-cores", "energy-ram"],
  ["memoryJoules", "energy-ram"],
];

/** Misses and accesses that count the same requests at the same cache. */
type Family = readonly [misses: string, accesses: string];

const GENERIC: Family = ["cache-misses", "cache-references"];

/** The cache that Linux gives the generic pair on each vendor's CPUs. */
const LEVEL_OF_GENERIC: Readonly<Record<Vendor, Level>> = { Intel: "llc", AMD: "l2", Arm: "l1d" };

/** Best first. The generic pair goes where the `undefined` is, at the level that it counts. */
const FAMILIES: readonly [Level, ...(Family | undefined)[]][] = [
  [
    "llc",
    ["longest_lat_cache.miss", "longest_lat_cache.reference"],
    ["l3_lookup_state.l3_miss", "l3_lookup_state.all_coherent_accesses_to_l3"],
    ["l3_lookup_state.l3_miss", "l3_lookup_state.l3_miss l3_lookup_state.l3_hit"],
    ["l3_comb_clstr_state.request_miss", "l3_lookup_state.all_l3_req_typs"],
    ["l3_misses", "l3_cache_accesses"],
    ["l3_misses", "l3_accesses"],
    ["ll_cache_miss", "ll_cache"],
    ["ll_cache_miss_rd", "ll_cache_rd"],
    ["l3d_cache_refill", "l3d_cache"],
    ["l3d_cache_refill_rd", "l3d_cache_rd"],
    undefined,
    ["llc-misses", "llc-references"],
    ["llc-load-misses llc-store-misses", "llc-loads llc-stores"],
    ["llc-load-misses", "llc-loads"],
    ["mem_load_retired.l3_miss", "mem_load_retired.l3_miss mem_load_retired.l3_hit"],
  ],
  [
    "l2",
    ["l2_rqsts.all_demand_miss", "l2_rqsts.all_demand_references"],
    ["l2_rqsts.miss", "l2_rqsts.references"],
    ["l2d_cache_refill", "l2d_cache"],
    undefined,
  ],
  [
    "l1d",
    ["l1d_cache_refill", "l1d_cache"],
    ["l1-dcache-load-misses l1-dcache-store-misses", "l1-dcache-loads l1-dcache-stores"],
    ["l1-dcache-load-misses", "l1-dcache-loads"],
    undefined,
  ],
  ["l1i", ["l1i_cache_refill", "l1i_cache"], ["l1-icache-load-misses", "l1-icache-loads"]],
];

/** For one counter: its terms, each of which is one event as all PMUs and scopes count it. */
export type Source = readonly [Counter, terms: readonly (readonly EventName[])[]];

export interface Sources {
  readonly list: readonly Source[];
  readonly notes: readonly string[];
}

/** The counters that these events give. `others` are those of the log's other places, which help to tell the vendor. */
export function sourcesAmong(
  events: readonly string[],
  others: Iterable<string> = [],
  mapping?: EventMapping,
): Sources {
  const parsed = events.map(parseEvent);
  const vendor = vendorOf([...parsed, ...[...others].map(parseEvent)]);
  const termsOf = (recipe: string): EventName[][] | undefined => {
    const terms = recipe.split(" ").map((name) => partsOf(name, parsed));
    return terms.every(({ length }) => length > 0) ? terms : undefined;
  };
  const notes: string[] = [];
  const ofCaches = FAMILIES.flatMap(([level, ...listed]) => {
    const isGenericHere = LEVEL_OF_GENERIC[vendor ?? "Intel"] === level;
    const families = listed.flatMap((each) => (each ? [each] : isGenericHere ? [GENERIC] : []));
    const counters = [`${level}Misses`, `${level}Accesses`] as const;
    const mapped = counters.map((counter) => mapping?.parts.get(counter)?.join(" "));
    const family =
      families.find((each) => each.some((recipe, i) => recipe === mapped[i])) ??
      families.find((each) => each.every(termsOf)) ??
      families.find(([misses]) => termsOf(misses)) ??
      families.find(([, accesses]) => termsOf(accesses));
    if (family === GENERIC && vendor !== "Intel" && !mapped[0]) notes.push(noteOnGeneric(vendor));
    return counters.flatMap((counter, i): Source[] => {
      const terms = family && termsOf(family[i]);
      return terms ? [[counter, terms]] : [];
    });
  });
  const single = RECIPES.flatMap(([counter, ...recipes]): Source[] => {
    const terms = recipes.map(termsOf).find(Boolean);
    return terms ? [[counter, terms]] : [];
  });
  return { list: [...single, ...ofCaches].filter(([name]) => !mapping?.parts.has(name)), notes };
}

function noteOnGeneric(vendor: Vendor | undefined): string {
  return vendor
    ? `Its events are ${vendor}'s, where cache-misses and cache-references count at the ${LEVEL_OF_GENERIC[vendor].toUpperCase()}, and not at the LLC.`
    : "cache-misses and cache-references are taken as the LLC's, as on Intel. On AMD they count at the L2, and on Arm at the L1D: record l3_lookup_state.l3_miss or ll_cache_miss_rd there.";
}

/** Each PMU that has the event, and its user and kernel parts where it lacks the whole. */
function partsOf(name: string, events: readonly EventName[]): EventName[] {
  const named = events.filter((event) => event.name === name);
  const pmus = new Set(named.map(({ pmu }) => pmu));
  return [...(pmus.has("") ? [""] : pmus)].flatMap((pmu) => {
    const inScope = (wanted: string): EventName | undefined =>
      named.find((event) => event.pmu === pmu && event.scope === wanted);
    return inScope("") ?? [inScope("u"), inScope("k")].filter((event) => event !== undefined);
  });
}
