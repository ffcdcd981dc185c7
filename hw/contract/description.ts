import type {
  EnforcementId,
  LlcRuleId,
  OrCustom,
  PartSettings,
  PrefetcherId,
  ReplacementId,
} from "./ids.js";
import type { CustomParts } from "./parts.js";
import type { SchemeDescriptions } from "./schemes.js";

export interface CacheDescription<Rule = OrCustom<LlcRuleId>> {
  /** Capacity in bytes. */
  readonly size: number;
  readonly ways: number;
  /** Cycles that a lookup at this level adds to those above it. */
  readonly latency: number;
  readonly replacement: Rule;
  readonly writePolicy: "write-back" | "write-through";
  readonly writeAllocate: boolean;
  /** Whether a write that hits makes its line the most recent, under LRU. */
  readonly writesPromote: boolean;
  /** Cycles that it takes to power one way up. */
  readonly wakeCycles: number;
}

interface Prefetched {
  readonly prefetcher: OrCustom<PrefetcherId | "none">;
}

export interface LlcDescription extends CacheDescription, Prefetched {
  readonly inclusion: "non-inclusive" | "inclusive" | "exclusive";
  readonly indexing: "modulo" | "xor";
  /** A zcache has ways of its own. `ways` is then the depth of the shadow tags. */
  readonly array: "set-associative" | "zcache";
}

export interface CoreDescription {
  /** Instructions dispatched per cycle. */
  readonly width: number;
  /** Instructions in the window. */
  readonly rob: number;
  /** Instructions that are fetched past one that missed, so that their own misses overlap with it. */
  readonly fetchQueue: number;
  /** From the result of the oldest instruction until a new one can have its place. */
  readonly retireCycles: number;
  /** Physical registers, where they limit the window. */
  readonly registers?: number;
  /** Whether the program counter is renamed as a register is, so that branches resolve in order. */
  readonly renamesPc: boolean;
  /** Data requests that may be outstanding beyond the private caches. */
  readonly mshrs: number;
  /** Where they are limited: the loads and the stores that execute in a cycle. Stores then do so in order. */
  readonly loadPorts?: number;
  readonly storePorts?: number;
  /** Stores that may wait to leave the core. */
  readonly storeQueue: number;
  /** From a queued store's data to a load of its address. */
  readonly forwardCycles: number;
  /** The nominal frequency, at which a run starts. */
  readonly mhz: number;
}

export interface BranchesDescription {
  readonly predictor: "perceptron" | "gshare" | "bimodal" | "perfect";
  /** From a mispredicted branch's result until dispatch goes on. */
  readonly mispredictCycles: number;
  readonly btbEntries: number;
  /** The branches in so many bytes of code share an entry. */
  readonly btbBytes: number;
}

export interface TlbDescription {
  readonly entries: number;
  readonly ways: number;
}

export interface PagingDescription {
  /** Where the pages of 4 KiB lie in physical memory. */
  readonly pages: "identity" | "scattered";
  /** Without TLBs translation is free, and the settings below play no part. */
  readonly tlbs: boolean;
  readonly itlb: TlbDescription;
  readonly dtlb: TlbDescription;
  readonly stlb: TlbDescription & { readonly latency: number };
  /** The levels of the page table that a walk reads. The walker's own caches have the upper ones. */
  readonly walkReads: number;
  /** Whether neighbouring pages share the lines of their tables. */
  readonly tables: "radix" | "sparse";
  /** What the first touch of a page adds. */
  readonly faultCycles: number;
}

/** Banks that keep a row open, behind a controller that holds writes back. */
export interface DramDescription {
  /** With 0, a bank has no rows, and the other settings here play no part. */
  readonly rowBytes: number;
  /** The parts of `latencyNs` that open a row, and that close the one before. */
  readonly activateNs: number;
  readonly prechargeNs: number;
  readonly refreshNs: number;
  readonly refreshIntervalNs: number;
  readonly writeQueue: number;
  /** For the data bus to change between reads and writes. */
  readonly turnaroundNs: number;
}

export interface MemoryDescription extends DramDescription {
  readonly latencyNs: number;
  readonly gbPerSecond: number;
  /** With none, accesses overlap as far as the bandwidth allows. */
  readonly banks: number;
  /** Whether each bank has a line in which a victim waits for the read that evicts it. */
  readonly writeBuffer: boolean;
  /** All but the first are destructive, and differ in how the line gets back. */
  readonly reads: "conventional" | "delayed" | "immediate" | "no-cost" | "hwang";
  /** DRAM on the chip has another default energy. */
  readonly embedded: boolean;
}

export interface GatingDescription {
  /** Which ways go when a cache, or a core's share of it, shrinks. */
  readonly pick: "highest" | "random";
  /** Cycles for each line of a way that is emptied. */
  readonly walkCycles: number;
}

/** The operating points of each core, with its private caches, and of the LLC. */
export interface DvfsDescription {
  /** Rising. */
  readonly mhz: readonly number[];
  /** One for each frequency. */
  readonly volts: readonly number[];
  readonly transitionNs: number;
}

/** One cache with all its ways on, at the nominal voltage. */
export interface CacheEnergy {
  /** A demand load, store or fetch. */
  readonly accessNj: number;
  /** Writing a whole line: a fill, or a write-back from above. */
  readonly fillNj: number;
  readonly leakageMw: number;
  /** The shares of those that gating does not save. The rest goes with the active capacity. */
  readonly fixedDynamic: number;
  readonly fixedLeakage: number;
}

/** At the nominal voltage, and for one core or one cache. */
export interface EnergyTable extends Readonly<Record<Level, CacheEnergy>> {
  readonly core: { readonly instructionNj: number; readonly leakageMw: number };
  readonly memory: { readonly accessNj: number; readonly backgroundMw: number };
  /** Whether a policy pays for its monitors. */
  readonly monitors: boolean;
  /** How much hotter the chip runs above its nominal frequency. */
  readonly kelvinPerGhz: number;
  /** What a kelvin adds to leakage, as a share of it. */
  readonly leakagePerKelvin: number;
}

export interface ReuseDescription {
  /** Addresses fall into so many groups, and a distance counts the lines of one group. */
  readonly groups: number;
  /** Distances from this one on count as infinite. */
  readonly cap: number;
  readonly samplers: number | "exact";
}

export interface PrefetchDescription {
  /** Whether the monitors take a prefetch for an access. */
  readonly monitored: boolean;
  /** What a run starts with, in place of each prefetcher's own. */
  readonly degree?: number;
  readonly distance?: number;
}

/** The percentages that a core's bandwidth can be limited to. */
export interface BandwidthDescription {
  readonly least: number;
  readonly step: number;
}

/** What other cores' caches add to the LLC's latency, where cores share lines. */
export interface DirectoryDescription {
  /** To invalidate clean copies. */
  readonly invalidateCycles: number;
  /** To get a dirty line from its owner. */
  readonly transferCycles: number;
}

/** A table that a monitor keeps beside one level, for each core unless it is shared. */
export interface MonitorTable {
  readonly level: Level;
  readonly bytes: number;
  /** The share of that level's accesses that use it. */
  readonly share: number;
  readonly isShared?: boolean;
}

/** The groups of settings in which cores may differ. */
export const PER_CORE_GROUPS = [
  "core",
  "branches",
  "l1i",
  "l1d",
  "l2",
  "prefetch",
  "energy",
] as const;

/** The hardware, with every default filled in. A private level that it lacks is absent. */
export interface MachineDescription extends SchemeDescriptions, PartSettings {
  readonly cores: number;
  /** Line size in bytes, at every level. */
  readonly line: number;
  readonly l1i?: CacheDescription<ReplacementId>;
  readonly l1d?: CacheDescription<ReplacementId>;
  readonly l2?: CacheDescription<ReplacementId> & Prefetched;
  readonly llc: LlcDescription;
  readonly core: CoreDescription;
  readonly branches: BranchesDescription;
  readonly paging: PagingDescription;
  readonly memory: MemoryDescription;
  readonly prefetch: PrefetchDescription;
  readonly bandwidth: BandwidthDescription;
  readonly gating: GatingDescription;
  readonly dvfs: DvfsDescription;
  readonly energy: EnergyTable;
  readonly reuse: ReuseDescription;
  /** Only where the cores differ. The fields above are then those of core 0, and `coreOf` gives any core's. */
  readonly perCore?: readonly Pick<MachineDescription, (typeof PER_CORE_GROUPS)[number]>[];
  /** Other replacement policies that a policy has listed, to switch the LLC to. */
  readonly alternatives?: readonly OrCustom<LlcRuleId>[];
  /** The monitors, replacement policy and prefetchers that its policy brings, by id. */
  readonly parts?: CustomParts;
  /** Per core: its instructions between two barriers, or 0 if it takes no part. */
  readonly barriers?: readonly number[];
  /** Per core. Cores with one number above 0 share their lines. Absent when none do. */
  readonly addressSpaces?: readonly number[];
  /** Of the private caches of cores that share lines. */
  readonly coherence: "mesi" | "none";
  readonly directory: DirectoryDescription;
  /** Absent when the LLC cannot be partitioned. */
  readonly enforcement?: EnforcementId;
  /** Those of the monitors that its policy asks for. Absent when they have none. */
  readonly monitorTables?: readonly MonitorTable[];
  /** The levels that can be gated. Absent when none can. */
  readonly resizable?: readonly Level[];
}

/** The machine with the settings of one of its cores. */
export function coreOf(machine: MachineDescription, core: number): MachineDescription {
  return machine.perCore ? { ...machine, ...machine.perCore[core], perCore: undefined } : machine;
}

export const PRIVATE_LEVELS = ["l1i", "l1d", "l2"] as const;
export type PrivateLevel = (typeof PRIVATE_LEVELS)[number];

export const LEVELS = [...PRIVATE_LEVELS, "llc"] as const;
export type Level = (typeof LEVELS)[number];
