import {
  type DataLevel,
  type Ladder,
  laddersOf,
  llcWaysOf,
  type Rungs,
  topRungs,
  withLlcWays,
} from "../../../../controllers/policies/multi-level/ladders.js";
import {
  afterMove,
  type Contender,
} from "../../../../controllers/policies/multi-level/peg-model.js";
import type { MachineDescription } from "../../../../hw/contract/description.js";

/** A size for every cache. */
export interface Configuration {
  readonly sizes: readonly Rungs[];
  /** Whether the cores share the LLC's ways, which each of them then names, or own them. */
  readonly shared: boolean;
}

/** The fixed configurations that a search may choose from. */
export class Space {
  readonly ladders: readonly Ladder[];
  /** The private caches that may shrink. */
  readonly axes: readonly Contender[];
  readonly llcIsFree: boolean;
  readonly full: Configuration;

  /** `filtered` says of each core whether its trace skips the private caches. */
  constructor(
    readonly machine: MachineDescription,
    levels: readonly DataLevel[],
    l1Sets: boolean,
    filtered: readonly boolean[],
  ) {
    this.ladders = laddersOf({ ...machine, resizable: levels }, l1Sets);
    this.axes = filtered.flatMap((skips, core) =>
      this.ladders.flatMap(({ level, sizes }, step) =>
        skips || level === "llc" || sizes.length === 1 ? [] : { core, step },
      ),
    );
    this.llcIsFree = levels.includes("llc");
    const sizes = filtered.map(() => topRungs(this.ladders, machine.llc.ways));
    this.full = { sizes, shared: true };
  }

  /** Whether the search gives each core ways of its own. */
  get isPartitioned(): boolean {
    return this.llcIsFree && this.machine.cores > 1;
  }

  rungCount({ step }: Contender): number {
    return this.ladders[step].sizes.length;
  }

  /** The LLC's ways: one count if it is shared, or one for each core. */
  withLlc({ sizes }: Configuration, ways: readonly number[]): Configuration {
    const shared = ways.length === 1;
    return {
      sizes: sizes.map((rungs, core) => withLlcWays(rungs, ways[shared ? 0 : core])),
      shared,
    };
  }

  /** How many `all` gives. */
  count(withShared: boolean): number {
    const { cores, llc } = this.machine;
    let partitions = this.isPartitioned ? 1 : 0;
    for (let i = 1; i <= cores; i++) partitions = (partitions * (llc.ways - cores + i)) / i;
    const shared = !withShared ? 0 : this.llcIsFree ? llc.ways : 1;
    return this.axes.reduce(
      (all, axis) => all * this.rungCount(axis),
      Math.round(partitions) + shared,
    );
  }

  *all(withShared: boolean): Generator<Configuration> {
    const { cores, llc } = this.machine;
    const shared = this.llcIsFree ? partitions(llc.ways, 1) : [[llc.ways]];
    for (const choices of [
      withShared ? shared : [],
      this.isPartitioned ? partitions(llc.ways, cores) : [],
    ]) {
      for (const ways of choices) yield* this.overAxes(this.withLlc(this.full, ways), this.axes);
    }
  }

  /** As `--policy` takes it. */
  nameOf({ sizes, shared }: Configuration): string {
    const parameters = this.ladders.flatMap(({ level, sizes: ladder }, step) => {
      if (level === "llc") {
        return this.llcIsFree ? `llc=${(shared ? sizes.slice(0, 1) : sizes).map(llcWaysOf)}` : [];
      }
      if (!this.axes.some((axis) => axis.step === step)) return [];
      const texts = sizes.map((rungs) => {
        const { sets, ways } = ladder[rungs[step]];
        return sets === ladder[ladder.length - 1].sets ? `${ways}` : `${sets}x${ways}`;
      });
      return `${level}=${new Set(texts).size === 1 ? texts[0] : texts}`;
    });
    return parameters.length === 0 ? "fixed" : `fixed:${parameters}`;
  }

  private *overAxes(
    from: Configuration,
    [axis, ...rest]: readonly Contender[],
  ): Generator<Configuration> {
    if (!axis) {
      yield from;
      return;
    }
    for (let rung = 0; rung < this.rungCount(axis); rung++) {
      yield* this.overAxes(withRung(from, axis, rung), rest);
    }
  }
}

export function withRung(
  from: Configuration,
  { core, step }: Contender,
  rung: number,
): Configuration {
  return { ...from, sizes: afterMove(from.sizes, { core, step, rung }) };
}

/** Every way to give each core at least one of so many ways, using any number of them. */
function* partitions(ways: number, cores: number): Generator<number[]> {
  for (let own = 1; own <= ways - (cores - 1); own++) {
    for (const others of cores === 1 ? [[]] : partitions(ways - own, cores - 1))
      yield [own, ...others];
  }
}
