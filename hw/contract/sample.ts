import type { Level } from "./description.js";
import type { Geometry } from "./geometry.js";
import type { SettingValues } from "./parts.js";
import type { ChipReadings, CoreReadings, ReadingOf } from "./readings.js";

/** Demand accesses and misses at one level, and the dirty lines that it sent down. */
export interface CacheCounts {
  readonly accesses: number;
  readonly misses: number;
  readonly writebacks: number;
}

export interface MemoryCounts {
  readonly reads: number;
  readonly writes: number;
}

/** What only some ways of organising the LLC do.  */
export const LLC_EVENTS = [
  "bypasses",
  "secondLookups",
  "copies",
  "migrations",
  "remoteHits",
  "demotions",
  "forcedEvictions",
  "unfairEvictions",
  "distantFills",
  "predictions",
  "judgedPredictions",
  "rightPredictions",
  "earlyMisses",
  "falseEarlyMisses",
  "prefetchLookups",
  "prefetchMisses",
] as const;
export type LlcEvent = (typeof LLC_EVENTS)[number];
export type LlcEvents = Readonly<Partial<Record<LlcEvent, number>>>;

/** What became of the lines that one prefetcher asked for and its cache lacked. */
export interface PrefetchCounts {
  readonly issued: number;
  /** Those that a demand found, and among them those that it had to wait for. */
  readonly useful: number;
  readonly late: number;
  /** Replaced before any did. */
  readonly unused: number;
  /** Not looked up, for want of an MSHR. */
  readonly dropped: number;
  /** Demand misses, of any core, on lines that its prefetches had evicted. Early logs lack it. */
  readonly polluting?: number;
}

/** What keeping its private caches coherent has done to one core. */
export interface CoherenceCounts {
  /** Its lines that other cores' stores have taken. */
  readonly invalidations: number;
  /** Its misses on such lines, and those of them that touch no byte which another core has written since. */
  readonly misses: number;
  readonly falseSharing: number;
  /** Its stores to lines that it had in the state Shared. */
  readonly upgrades: number;
  /** Its requests for a line that another core had dirty. */
  readonly transfers: number;
  /** Its loads and stores that missed in all its private caches, while another core had the line. */
  readonly heldElsewhere: number;
}

/** The cycles in which a core dispatched nothing, by what it waited for. */
export interface Stalls {
  /** A mispredicted branch, less any LLC request that the branch needed. */
  readonly branch: number;
  /** A request that hit in the LLC. */
  readonly llc: number;
  /** A request that needed memory. */
  readonly memory: number;
}

/** The counters of one core that add up over time. A level that it does not use is absent. */
export interface CoreCounts {
  readonly instructions: number;
  readonly cycles: number;
  /** Only on a core that runs a sequence: those of its cycles in which it had no program. */
  readonly idleCycles?: number;
  readonly mispredictions?: number;
  readonly stalls?: Stalls;
  readonly l1i?: CacheCounts;
  readonly l1d?: CacheCounts;
  readonly l2?: CacheCounts;
  readonly llc: CacheCounts;
  readonly llcEvents?: LlcEvents;
  /** By the level that the prefetcher is at. */
  readonly prefetches?: Readonly<Partial<Record<"l2" | "llc", PrefetchCounts>>>;
  /** Only on a core whose caches are kept coherent with another's. */
  readonly coherence?: CoherenceCounts;
  readonly memory?: MemoryCounts;
}

/** A core's share of the LLC. All fields are absent while the cache is unpartitioned. */
export interface Allocation {
  /** A quota, a limit, or the width of a mask. */
  readonly ways?: number;
  /** The ways that the core may fill, in hexadecimal, when masks enforce the share. */
  readonly mask?: string;
  /** In place of ways: how high in the stack its lines go, from 1. */
  readonly insertion?: number;
  /** The chance that a hit promotes its line, where that is set. */
  readonly promotion?: number;
  /** Under a limit: the ways of each set that no other core takes from it. */
  readonly reservedWays?: number;
  /** The mean of its quotas, where those differ from set to set. */
  readonly meanWays?: number;
  /** Its ways, counted in banks. */
  readonly banks?: number;
  /** Its target in the whole cache, and the part of it that a share of its addresses has. */
  readonly lines?: number;
  readonly shadowLines?: number;
  readonly shadowShare?: number;
  readonly evictionProbability?: number;
  /** Those of its fresh lines by age band, a slash, and those of its reused ones. */
  readonly ranks?: string;
  /** Its own run of sets, and the run that it shares with all cores. */
  readonly sets?: number;
  readonly firstSet?: number;
  readonly sharedSets?: number;
}

/** A core's own knobs. One that nothing has set is absent. */
export interface CoreKnobs {
  /** The clock of the core and its private caches, in which its cycles are counted. By default the chip's. */
  readonly mhz?: number;
  /** The percentage of its peak rate at which it may ask the LLC for lines. */
  readonly bandwidth?: number;
  /** The most lines that a prefetcher asks for at once, and how far ahead it goes. */
  readonly prefetchDegree?: number;
  readonly prefetchDistance?: number;
}

/** What a core that runs a sequence is doing as an epoch ends. Other cores have none of this. */
export interface Presence {
  readonly idle?: boolean;
  /** The program that it runs, counted from 0. Absent while it is idle. */
  readonly program?: number;
  /** Whether a program started or ended during the epoch. */
  readonly programChanged?: boolean;
}

/** What is powered of each cache. */
export type ActiveSizes = Readonly<Partial<Record<Level, Geometry>>>;

export interface CoreSample extends CoreCounts, CoreReadings, Allocation, CoreKnobs, Presence {
  readonly ipc: number;
  /** What is powered of the core's private caches. */
  readonly active?: ActiveSizes;
}

/** The part of the setting that is no one core's. */
export interface ChipSetting {
  /** The clock of the LLC, and of each core that has none of its own. */
  readonly mhz?: number;
  /** What is powered of the LLC. */
  readonly active?: ActiveSizes;
  /** The LLC's replacement policy, where commands choose it. */
  readonly rule?: string;
  /** The settings of the parts that the policy brings, by their ids. */
  readonly configured?: Readonly<Record<string, SettingValues>>;
}

export interface EnergyPart {
  readonly staticJoules: number;
  readonly dynamicJoules: number;
}

export type EnergyParts = Readonly<
  Record<"cores" | "memory", EnergyPart> & Partial<Record<Level | "monitors", EnergyPart>>
>;

/** Of the whole machine, memory included. */
export interface Energy {
  readonly joules: number;
  readonly watts: number;
  readonly cacheJoules: number;
  readonly parts: EnergyParts;
}

/** One epoch's raw counts, and the setting that was in force during it. */
export interface Sample extends ChipSetting, ChipReadings {
  /** Counts from 0, warm-up included. */
  readonly epoch: number;
  /** Whether it is before any core's measurement. A real machine's log does not say. */
  readonly warmup?: boolean;
  /** The epoch's length in simulated time. */
  readonly seconds: number;
  readonly cores: readonly CoreSample[];
  /** Where the LLC's lines sleep: the mean share of them that was awake. */
  readonly awake?: number;
  /** A real machine's meter gives only the first two fields. */
  readonly energy?: Pick<Energy, "joules" | "watts"> & Partial<Energy>;
}

/** A sample whose cores have the readings of these monitors of a user's, such as `SampleWith<typeof counts>`. */
export type SampleWith<Monitor> = [CustomMonitors<Monitor>] extends [never]
  ? Sample
  : Omit<Sample, "cores"> & { readonly cores: readonly (CoreSample & CustomReadings<Monitor>)[] };

type CustomMonitors<Monitor> = Extract<Monitor, { id: string; reading: unknown }>;

type CustomReadings<Monitor> = {
  readonly [Own in CustomMonitors<Monitor> as Own["id"]]: ReadingOf<Own>;
};
