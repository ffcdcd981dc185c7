// Chandra, Guo, Kim and Solihin's three models of programs that share an LRU cache.
import { sum } from "../../hw/contract/counts.js";
import { interpolate } from "../allocators/hull.js";
import { missCurveFromNone } from "../signals/miss-curve.js";
import { accessesOf, type StackCounts, sequenceLengths } from "./histogram.js";

/** A program as it is alone. Without `cycles`, all counts are taken to cover the same time. */
export type Contender<Counts = StackCounts> = Counts & { readonly cycles?: number };

export function rateOf(program: Parameters<typeof accessesOf>[0] & Contender<object>): number {
  return accessesOf(program) / (program.cycles ?? 1);
}

function missesWith(programs: readonly Contender[], ways: readonly number[]): number[] {
  return programs.map((program, i) => interpolate(missCurveFromNone(program), ways[i]));
}

export function foaWays(programs: readonly Contender[]): number[] {
  const total = sum(programs.map(rateOf));
  return programs.map(
    (program) => program.hits.length * (total > 0 ? rateOf(program) / total : 1 / programs.length),
  );
}

/** Each program's misses, if it holds ways in proportion to its frequency of access. */
export function foa(programs: readonly Contender[]): number[] {
  return missesWith(programs, foaWays(programs));
}

/** A tie goes to the program with fewer ways so far, and then to the first. */
export function sdcWays(programs: readonly Contender[]): number[] {
  const ways = programs.map(() => 0);
  const bid = (i: number): number => programs[i].hits[ways[i]] / (programs[i].cycles ?? 1);
  for (let left = programs[0]?.hits.length ?? 0; left > 0; left--) {
    const [winner] = [...ways.keys()].sort((a, b) => bid(b) - bid(a) || ways[a] - ways[b]);
    ways[winner]++;
  }
  return ways;
}

/** Each program's misses, if each way goes to the one whose next stack position is hit most often. */
export function sdc(programs: readonly Contender[]): number[] {
  return missesWith(programs, sdcWays(programs));
}

/** The chances that so many accesses of a program touch 0, 1, … lines of a set, below its ways. */
export function distinctLines(program: StackCounts, accesses: number): number[] {
  const total = accessesOf(program);
  let nearer = 0;
  // With k lines touched, the next access repeats one if it hits within the first k positions.
  const repeats = program.hits.map((hits) => {
    const share = total > 0 ? nearer / total : 0;
    nearer += hits;
    return share;
  });
  const empty = repeats.map(() => 0);
  let step = repeats.map((stays, k) =>
    empty.map((_, to) => (to === k ? stays : to === k + 1 ? 1 - stays : 0)),
  );
  const after = (chances: readonly number[]): number[] =>
    empty.map((_, to) => chances.reduce((all, chance, k) => all + chance * step[k][to], 0));
  let chances = empty.with(0, 1);
  // By squaring, since a rare reuse can see millions of a co-runner's accesses.
  for (let left = accesses; left > 0; left = Math.floor(left / 2)) {
    if (left % 2 === 1) chances = after(chances);
    if (left > 1) step = step.map(after);
  }
  return chances;
}

/** Keeps a product such as 7 × (2 / 7) from falling just short of a whole number. */
const EPSILON = 1e-9;

/** Per stack position of one program: the chance that the others turn its hit into a miss. */
export function missChances(program: Contender, others: readonly Contender[]): number[] {
  const ways = program.hits.length;
  return sequenceLengths(program).map((length, depth) => {
    if (program.hits[depth] === 0) return 0;
    const room = ways - depth;
    const fitting = others.reduce(
      (so, other) => {
        const window = Math.floor((length * rateOf(other)) / rateOf(program) + EPSILON);
        const lines = distinctLines(other, window);
        return so.map((_, k) => sum(so.slice(0, k + 1).map((chance, j) => chance * lines[k - j])));
      },
      Array<number>(room).fill(0).with(0, 1),
    );
    return Math.max(0, 1 - sum(fitting));
  });
}

/** Each program's misses, from the chance that others touch enough lines between two of its uses. */
export function prob(programs: readonly Contender[]): number[] {
  return programs.map((program, i) => {
    const chances = missChances(program, programs.toSpliced(i, 1));
    return program.misses + sum(program.hits.map((hits, depth) => hits * chances[depth]));
  });
}
