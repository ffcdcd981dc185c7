import { type OperatorFunction, scan } from "rxjs";

/** Each value with those before it, oldest first, and so many at most. */
export function recent<Value>(count: number): OperatorFunction<Value, readonly Value[]> {
  return scan((last: readonly Value[], value: Value) => [...last, value].slice(-count), []);
}
