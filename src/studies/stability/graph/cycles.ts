import type { StateGraph } from "./state-graph.js";

const MOST_STEPS = 1_000_000;

/** Each setting on a path is a level of recursion. */
const MOST_SETTINGS = 1000;

/**
 * The cycles in which the setting changes, on any plant whose signal depends on the setting alone.
 * It walks from the start, and tries every signal at each setting that it has not yet met.
 *
 * Each cycle is its vertices. Undefined if there are too many such plants to try.
 */
export function steadyCycles({ vertices, next }: StateGraph): number[][] | undefined {
  const cycles = new Map<string, number[]>();
  const signalAt = new Map<string, number>();
  const path: number[] = [];
  const placeInPath = new Map<number, number>();
  let steps = 0;

  const walk = (from: number): void => {
    const length = path.length;
    for (let at: number | undefined = from; at !== undefined && ++steps <= MOST_STEPS; ) {
      const met = placeInPath.get(at);
      if (met !== undefined) {
        const cycle = path.slice(met);
        const settings = new Set(cycle.map((vertex) => vertices[vertex].setting));
        if (settings.size > 1) cycles.set(String([cycle.length, ...[...settings].sort()]), cycle);
        break;
      }
      placeInPath.set(at, path.push(at) - 1);
      const { setting } = vertices[at];
      const signal = signalAt.get(setting);
      if (signal === undefined) {
        branch(setting, next[at]);
        break;
      }
      at = next[at][signal];
    }
    for (const vertex of path.splice(length)) placeInPath.delete(vertex);
  };
  const branch = (setting: string, successors: readonly number[]): void => {
    if (signalAt.size === MOST_SETTINGS) steps = Number.POSITIVE_INFINITY;
    for (const [signal, successor] of successors.entries()) {
      signalAt.set(setting, signal);
      walk(successor);
    }
    signalAt.delete(setting);
  };

  walk(0);
  return steps > MOST_STEPS ? undefined : [...cycles.values()];
}

/** The vertices from which no signals can change the setting again. */
export function deadEnds({ vertices, next }: StateGraph): number[] {
  const sources = vertices.map((): number[] => []);
  const alive = new Set<number>();
  for (const [from, successors] of next.entries()) {
    for (const to of successors) {
      sources[to].push(from);
      if (vertices[to].setting !== vertices[from].setting) alive.add(from);
    }
  }
  // A set's iteration takes in what is added during it.
  for (const vertex of alive) for (const source of sources[vertex]) alive.add(source);
  return [...vertices.keys()].filter((vertex) => !alive.has(vertex) && !vertices[vertex].fault);
}
