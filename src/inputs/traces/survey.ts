import { Branch, Kind, type References } from "../../../hw/programs/references.js";
import { FOOTPRINT_LINE, Footprint } from "./footprint.js";
import type { Traits } from "./parsing/format.js";
import { OUTCOME_NAMES } from "./parsing/outcomes.js";

/** One reference, decoded. Addresses are in hexadecimal, since JSON's numbers cannot hold them. */
export interface ShownRecord {
  readonly kind: string;
  readonly address?: string;
  readonly size?: number;
  readonly instructions: number;
  readonly pc?: string;
  readonly thread?: number;
  readonly sources?: readonly number[];
  readonly destinations?: readonly number[];
  /** On a branch's last reference: its outcome. */
  readonly branch?: string;
}

export interface TraceCounts {
  readonly instructions: number;
  readonly fetches: number;
  readonly loads: number;
  readonly stores: number;
  readonly writebacks: number;
  /** All of them, and their counts by outcome. Both are absent where the trace does not mark branches. */
  readonly branches?: number;
  readonly branchOutcomes?: Readonly<Record<string, number>>;
  /** Those that do not start at the start of a line. */
  readonly unaligned: { readonly loads: number; readonly stores: number };
  /** Of the longest data address. */
  readonly addressBits: number;
  readonly footprint: {
    readonly line: number;
    readonly lines: number;
    readonly bytes: number;
    readonly codeLines: number;
    readonly exact: boolean;
  };
  /** In the order in which they first run, up to `MOST_THREADS`. */
  readonly threads: readonly { readonly id: number; readonly instructions: number }[];
  readonly first: readonly ShownRecord[];
}

export const MOST_THREADS = 256;
const MOST_SHOWN = 8;

/** Adds up the verbatim batches of a trace. */
export class TraceSurvey {
  instructions = 0;
  /** By kind. */
  private readonly counts = new Float64Array(Kind.Thread + 1);
  private readonly unaligned = new Float64Array(Kind.Thread + 1);
  private readonly outcomes = new Float64Array(2 * Branch.Taken);
  private lowBits = 0;
  private highBits = 0;
  private readonly data = new Footprint();
  private readonly code = new Footprint();

  private readonly threads = new Map<number, number>();
  private thread: number | undefined;
  private threadStart = 0;

  private readonly first: ShownRecord[] = [];
  private isShowing = true;
  private pc: string | undefined;

  constructor(private readonly traits: Traits) {}

  add(batch: References): void {
    const { kinds, lows, highs, sizes, instructions } = batch;
    for (let at = 0; at < batch.length; at++) {
      const kind = kinds[at];
      this.counts[kind]++;
      if (kind === Kind.Fetch) this.code.add(lows[at], highs[at], sizes[at]);
      else if (kind === Kind.Thread) this.enter(lows[at] >>> 0);
      else if (kind === Kind.Branch) this.outcomes[sizes[at]]++;
      else if (kind === Kind.Load || kind === Kind.Store) {
        this.data.add(lows[at], highs[at], sizes[at]);
        if ((lows[at] & (FOOTPRINT_LINE - 1)) !== 0) this.unaligned[kind]++;
        this.lowBits |= lows[at];
        this.highBits |= highs[at];
      }
      this.instructions += instructions[at];
      if (this.isShowing) this.show(batch, at);
    }
  }

  result(): TraceCounts {
    const { counts, unaligned, data, code, highBits, lowBits } = this;
    this.enter(undefined);
    return {
      instructions: this.instructions,
      fetches: counts[Kind.Fetch],
      loads: counts[Kind.Load],
      stores: counts[Kind.Store],
      writebacks: counts[Kind.WriteBack],
      ...(this.traits.branches && {
        branches: counts[Kind.Branch],
        branchOutcomes: Object.fromEntries(
          [...OUTCOME_NAMES].map(([outcome, name]) => [name, this.outcomes[outcome]]),
        ),
      }),
      unaligned: { loads: unaligned[Kind.Load], stores: unaligned[Kind.Store] },
      addressBits: highBits === 0 ? 32 - Math.clz32(lowBits) : 64 - Math.clz32(highBits),
      footprint: {
        line: FOOTPRINT_LINE,
        lines: data.count,
        bytes: data.count * FOOTPRINT_LINE,
        codeLines: code.count,
        exact: data.isExact && code.isExact,
      },
      threads: [...this.threads].map(([id, instructions]) => ({ id, instructions })),
      first: this.first,
    };
  }

  private enter(next: number | undefined): void {
    const { thread, threads } = this;
    const ran = this.instructions - this.threadStart;
    if (thread !== undefined && ran > 0 && (threads.has(thread) || threads.size < MOST_THREADS)) {
      threads.set(thread, (threads.get(thread) ?? 0) + ran);
    }
    this.thread = next;
    this.threadStart = this.instructions;
  }

  private show(batch: References, at: number): void {
    const kind = batch.kinds[at];
    const address = `0x${((BigInt(batch.highs[at] >>> 0) << 32n) | BigInt(batch.lows[at] >>> 0)).toString(16)}`;
    if (kind === Kind.Pc) this.pc = address === "0x0" ? undefined : address;
    if (kind === Kind.Branch) this.showBranch(batch, at);
    if (kind >= Kind.Branch) return;
    this.isShowing = this.first.length < MOST_SHOWN;
    if (!this.isShowing) return;
    this.first.push({
      kind: Kind[kind].toLowerCase(),
      address: kind === Kind.Gap ? undefined : address,
      size: this.traits.sizes && kind !== Kind.Gap ? batch.sizes[at] : undefined,
      instructions: batch.instructions[at],
      pc: this.pc,
      thread: this.thread,
      sources: registersIn(batch.sources[at]),
      destinations: registersIn(batch.destinations[at]),
    });
    this.pc = undefined;
  }

  private showBranch(batch: References, at: number): void {
    const last = this.first.pop();
    if (!last) return;
    const destinations = registersIn(batch.destinations[at]) ?? last.destinations;
    this.first.push({ ...last, destinations, branch: OUTCOME_NAMES.get(batch.sizes[at]) });
  }
}

function registersIn(packed: number): number[] | undefined {
  const registers = [0, 8, 16, 24].map((shift) => (packed >>> shift) & 0xff).filter(Boolean);
  return registers.length > 0 ? registers : undefined;
}
