/** Every list of so many of these values: the `inputs` of a statechart with one value for each unit. */
export function combinations<Value>(values: readonly Value[], length: number): Value[][] {
  if (length === 0) return [[]];
  return combinations(values, length - 1).flatMap((list) =>
    values.map((value) => [...list, value]),
  );
}
