import { CACHE_COUNTERS, type Counter, type Counters, sumKnown } from "../../parsing/counters.js";
import type { Place } from "../../parsing/interval.js";

/** One dump's values by name. */
export type Stats = ReadonlyMap<string, number>;

/** gem5's names changed from `overall_misses` to `overallMisses`. Both have this key. */
export function keyOf(name: string): string {
  return name.toLowerCase().replaceAll("_", "");
}

/**
 * A CPU's committed instructions, best first. Those that were executed include squashed ones, and
 * a `numInsts` that says so is left out before it gets here.
 */
const COMMITTED = [
  /^committedinsts(::total)?$/,
  /^commitstats\d+\.numinsts$/,
  /^execcontext\.thread\d+\.numinsts$/,
  /^thread\d+\.numinsts$/,
  /^numinsts$/,
];

const CACHE_STAT = /^(.+)\.(?:m?(demand|overall)(misses|accesses)|(writebacks))(?:::(.+))?$/;

/** Whether a key is any of those that are used, which are a few of some thousands. */
export function isUsed(key: string): boolean {
  return (
    /\.(numcycles|numinsts|committedinsts(::total)?|totalenergy)$/.test(key) || CACHE_STAT.test(key)
  );
}

interface Cache {
  /** As a key, and as gem5 has it. */
  readonly path: string;
  readonly name: string;
  readonly level: "l1i" | "l1d" | "l2" | "l3";
  /** By `misses`, `accesses` or `writebacks`, then by requestor or `total`. */
  readonly counts: Map<string, Map<string, number>>;
}

/** The words of an object's path, without the system's: `ruby`, `l1`, `cntrl3`, `l1dcache`. */
function wordsOf(path: string): string[] {
  return path
    .toLowerCase()
    .split(".")
    .slice(1)
    .flatMap((part) => part.split(/[_-]/));
}

/**
 * Object paths are the user's choice, so a cache's level is told by how the words in them start.
 * A Ruby protocol that counts from L0 has each level one further out than its name says.
 */
function levelOf(path: string, hasL0: boolean): Cache["level"] | undefined {
  const words = wordsOf(path);
  const has = (start: RegExp): boolean =>
    words.some((word) => start.test(word.replace(/^(shared|private)/, "")));
  if (has(/walk|tlb|^iocache/)) return undefined;
  if (has(/^(l3|llc|hnf)/)) return "l3";
  if (has(/^l2/)) return hasL0 ? "l3" : "l2";
  if (has(/^(icache|l1i)/)) return "l1i";
  if (has(/^(dcache|l1d)/)) return "l1d";
  return has(/^l1/) ? (hasL0 ? "l2" : "l1d") : undefined;
}

function cachesIn(stats: Stats): Cache[] {
  const caches = new Map<string, Cache>();
  const entries = [...stats].map(([name, value]) => ({
    name,
    match: CACHE_STAT.exec(keyOf(name)),
    value,
  }));
  const hasL0 = entries.some(({ name, match }) => match && wordsOf(name).includes("l0"));
  // Demand counts replace those that have prefetches in them.
  for (const wanted of ["overall", "demand", undefined]) {
    const fresh = new Set<string>();
    for (const { name, match, value } of entries) {
      const [, path = "", kind, missesOrAccesses, field = missesOrAccesses, requestor = "total"] =
        match ?? [];
      const object = name.replace(/\.\w+(::.*)?$/, "");
      const level = match && kind === wanted ? levelOf(object, hasL0) : undefined;
      if (!level) continue;
      const cache = caches.get(path) ?? {
        path,
        name: object,
        level,
        counts: new Map(),
      };
      caches.set(path, cache);
      if (!fresh.has(path + field)) cache.counts.set(field, new Map());
      fresh.add(path + field);
      cache.counts.get(field)?.set(requestor, value);
    }
  }
  return [...caches.values()];
}

export function countersIn(stats: Stats): { places: Place[]; whole: Counters; llc: string[] } {
  const cpus = [...stats.keys()]
    .filter((name) => keyOf(name).endsWith(".numcycles"))
    .map((name) => name.slice(0, name.lastIndexOf(".")));
  const caches = cachesIn(stats);
  const last = caches.some(({ level }) => level === "l3") ? "l3" : "l2";
  const places = cpus.map((name): Place => {
    const own = [...stats].flatMap(([stat, value]) =>
      stat.startsWith(`${name}.`) ? { key: keyOf(stat.slice(name.length + 1)), value } : [],
    );
    const total = (pattern: RegExp): number | undefined =>
      sumKnown(own.filter(({ key }) => pattern.test(key)).map(({ value }) => value));
    const committed = COMMITTED.map(total);
    const instructions = committed.find(Boolean) ?? (committed.includes(0) ? 0 : undefined);
    return { name, cpus: 1, counters: { instructions, cycles: total(/^numcycles$/) } };
  });
  const whole: Counters = {};
  for (const [level, names] of CACHE_COUNTERS) {
    const ofLevel = caches.filter(
      (cache) => (cache.level === last ? "llc" : cache.level) === level,
    );
    const fields: [string, Counter][] = Object.entries(names);
    for (const [field, counter] of fields) {
      whole[counter] = sumKnown(ofLevel.map(({ counts }) => counts.get(field)?.get("total")));
      for (const { name, counters } of places) {
        counters[counter] = sumKnown(
          ofLevel.map((cache) => shareOf(cache, field, keyOf(name), cpus.length)),
        );
      }
    }
  }
  const picojoules = sumKnown(
    [...stats].map(([name, value]) => (keyOf(name).endsWith(".totalenergy") ? value : undefined)),
  );
  whole.memoryJoules = picojoules && picojoules / 1e12;
  whole.joules = whole.memoryJoules;
  return {
    places,
    whole,
    llc: caches.filter(({ level }) => level === last).map(({ name }) => name),
  };
}

/** A classic cache counts by requestor, whose name lacks the system's. Ruby's does not. */
function shareOf(
  { path, counts }: Cache,
  field: string,
  cpu: string,
  cpus: number,
): number | undefined {
  const byRequestor = counts.get(field);
  if (!byRequestor) return undefined;
  const [system, ...inSystem] = cpu.split(".");
  if (!path.startsWith(`${system}.`)) return undefined;
  const own = [...byRequestor].filter(([requestor]) =>
    `.${requestor}.`.includes(`.${inSystem.join(".")}.`),
  );
  const isSplit = field !== "writebacks" && byRequestor.size > 1;
  if (isSplit) return sumKnown([0, ...own.map(([, value]) => value)]);
  return cpus === 1 || path.startsWith(`${cpu}.`) ? byRequestor.get("total") : undefined;
}
