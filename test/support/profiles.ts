import { ReuseProfiler } from "../../src/studies/profiles/profiler.js";
import { ThreadProfiler } from "../../src/studies/profiles/thread-profiler.js";

export const tagOf = (line: number) => line * 64 + 63;

/** A letter is a line. */
export const linesOf = (letters: string) =>
  letters.split(" ").map((letter) => letter.charCodeAt(0));

export function reuseOf(lines: number[]) {
  const profiler = new ReuseProfiler();
  for (const line of lines) profiler.add(0, tagOf(line), 0);
  return profiler.take().reuse;
}

/** Steps are a thread, a line, and whether it is written. */
export function threadsOf(threads: number, steps, options = {}) {
  const profiler = new ThreadProfiler(threads, options);
  for (const [thread, line, isWrite] of steps) profiler.add(thread, tagOf(line), 0, isWrite);
  return profiler.take();
}

/** From an object of counts by distance. */
export function histogram(counts: Record<number, number>, infinite = 0) {
  return { distances: Object.keys(counts).map(Number), counts: Object.values(counts), infinite };
}

/** From a list of distances, in which -1 is infinite. */
export function tallied(distances: number[]) {
  const counts = {};
  for (const distance of distances)
    if (distance >= 0) counts[distance] = (counts[distance] ?? 0) + 1;
  return histogram(counts, distances.filter((distance) => distance < 0).length);
}

/** An LRU stack as a list with its top first, in which null is a hole. Gives the depth. */
export function slowTouch(stack: (number | null)[], line: number) {
  const [depth, hole] = [stack.indexOf(line), stack.indexOf(null)];
  if (hole >= 0 && (depth < 0 || hole < depth)) {
    if (depth >= 0) stack[depth] = null;
    stack.splice(hole, 1);
  } else if (depth >= 0) stack.splice(depth, 1);
  stack.unshift(line);
  return depth;
}

export function near(values: readonly number[], digits = 6) {
  return values.map((value) => Number(value.toFixed(digits)));
}
