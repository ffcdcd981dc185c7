// All that the page is given. It is plain JSON.
import type { Scalar, Tables } from "../../loop/accounts/data.js";
import type { RegretChart } from "./regret.js";
import type { StudyData } from "./study-data.js";

export type { Scalar, Tables };

export interface ReportData {
  /** The best first, if they are ranked. */
  readonly runs: readonly RunData[];
  readonly studies: readonly StudyData[];
  readonly profiles: readonly ProfileData[];
  /** The name of the run that the others are held against. Absent if they are not of one mix. */
  readonly baseline?: string;
  /** Whether speedups are against each program alone, or against the baseline. */
  readonly hasAlone: boolean;
  readonly regret?: RegretChart;
  readonly command: string;
  readonly version: string;
  readonly notes: readonly string[];
}

export type Fact = readonly [term: string, text: string];

export interface ProfileData {
  /** What it counted, in a line. */
  readonly scope: string;
  /** In bytes: the capacities of the curves, and the ends of the histograms' bins. */
  readonly sizes: readonly number[];
  readonly bins: readonly number[];
  /** Those of the capacities that the user asked for. */
  readonly asked?: readonly number[];
  readonly programs: readonly ProgramData[];
}

export interface ProgramData {
  readonly name: string;
  readonly facts: readonly Fact[];
  readonly mpki: readonly number[];
  readonly privateMpki?: readonly number[];
  /** The share of the references that falls into each bin. */
  readonly shares: readonly number[];
  /** In 1,000 instructions, by position within a set. */
  readonly hits?: readonly number[];
}

export interface RunData {
  readonly name: string;
  /** A line about the run, and one about its policy. */
  readonly summary: string;
  readonly about?: string;
  readonly cores: readonly string[];
  readonly machine: readonly Fact[];
  readonly inputs: readonly Fact[];
  readonly notes: readonly string[];
  /** What `check` found in it. */
  readonly finding?: string;
  /** The first and the last of the epochs that show that. */
  readonly findingEpochs?: readonly [first: number, last: number];
  readonly ignoresShadowTags?: boolean;
  readonly figures: Figures;
  readonly track: TrackData;
  readonly statechart?: StatechartData;
}

/** A run's totals. A figure that its log cannot tell is absent. */
export interface Figures {
  readonly weightedSpeedup?: number;
  /** The least speedup of any core over the greatest. */
  readonly fairness?: number;
  readonly joules?: number;
  readonly watts?: number;
  /** Whether those two are of the memory alone. */
  readonly isMemoryOnly?: boolean;
  readonly reconfigurations?: number;
  readonly waysMoved?: number;
  /** The same by level, such as `LLC`. */
  readonly waysMovedByLevel?: Readonly<Record<string, number>>;
  readonly cores: readonly CoreFigures[];
}

export interface CoreFigures {
  readonly ipc?: number;
  readonly mpki?: number;
  /** Instructions a second. */
  readonly speed?: number;
}

/** A run over time, in spans of one or more epochs. */
export interface TrackData {
  readonly epochs: number;
  readonly epochsEach: number;
  /** Without lengths in the log, each epoch lasts 1. */
  readonly isTimed: boolean;
  /** When each span starts, and when the last ends. */
  readonly times: readonly number[];
  readonly warmupUntil: number;
  /** What happened to the cores' programs, by span. */
  readonly marks: readonly (readonly [span: number, marks: readonly Mark[]])[];
  readonly charts: readonly ChartData[];
  readonly lanes: readonly Lane[];
  /** One for each span. */
  readonly moments: readonly Moment[];
}

/** A trace started again, or a program of a sequence started or ended. */
export type Mark = readonly [kind: "restart" | "arrival" | "departure", core: number];

/** A value for each span. Where a span has several epochs, two: its extremes, in the order of time. */
export type Values = readonly (number | null)[];

export interface ChartData {
  readonly id: string;
  readonly title: string;
  readonly unit: string;
  /** The end of its axis, if that is not up to the values. */
  readonly most?: number;
  readonly series: readonly SeriesData[];
}

/** A core's number, or a name whose colour the page knows. */
export type Ink = number | "gated" | "budget" | "total" | "part" | "l1i" | "l1d" | "l2" | "llc";

export interface SeriesData {
  readonly label: string;
  readonly ink: Ink;
  readonly values: Values;
  /** In a stack: where its band ends. */
  readonly tops?: Values;
}

/** The states of one region of a statechart, as places in `states`. */
export interface Lane {
  readonly region: string;
  readonly states: readonly string[];
  readonly values: Values;
}

/** One epoch, exactly as logged. */
export interface Moment {
  readonly epoch: number;
  readonly start: number;
  readonly seconds?: number;
  readonly warmup?: boolean;
  readonly mhz?: number;
  readonly watts?: number;
  readonly cores: readonly MomentCore[];
  readonly curves: readonly MissCurves[];
  readonly decision?: MomentDecision;
}

/** A tuple, since a page has many thousands. */
export type MomentCore = readonly [
  instructions: number | null,
  ipc: number | null,
  llcAccesses: number | null,
  llcMisses: number | null,
  ways: number | null,
];

export interface MissCurves {
  readonly level: string;
  /** What they count, if they are not the epoch's own misses in the sampled sets. */
  readonly label?: string;
  readonly cores: readonly (CoreCurve | null)[];
}

/** Misses at 1, 2, … ways, and the ways that were in force and that the commands led to. */
export type CoreCurve = readonly [
  misses: readonly number[],
  had: number | null,
  gets: number | null,
];

export interface MomentDecision {
  readonly from: string;
  readonly to: string;
  /** Places in the statechart's `arrows`. */
  readonly arrows?: readonly number[];
  readonly commands: readonly string[];
  readonly reason?: string;
  /** The signal, or what the policy shows in its place. */
  readonly tables?: Tables;
}

export interface StatechartData {
  readonly regions: readonly RegionData[];
  readonly arrows: readonly ArrowData[];
}

export interface ArrowData {
  readonly from: string;
  readonly to: string;
  readonly label: string;
  /** Absent if the log does not tell. */
  readonly count?: number;
}

export type Point = readonly [x: number, y: number];

/** One region, laid out. Points are centres. */
export interface RegionData {
  readonly name: string;
  readonly size: Point;
  readonly nodes: readonly NodeData[];
  readonly edges: readonly {
    readonly arrow: number;
    readonly path: readonly Point[];
    readonly label: Point;
  }[];
}

export interface NodeData {
  readonly kind: "state" | "start" | "anywhere";
  readonly name: string;
  readonly at: Point;
  readonly size: Point;
  /** Of a state: its share of the time, and the arrows that stay in it. */
  readonly share: number;
  readonly loops: readonly number[];
}
