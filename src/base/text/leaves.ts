export type Leaf = number | boolean | string;

/** The plain values within a JSON value, by their dotted paths. The items of a list count from 0. */
export function leavesOf(
  value: unknown,
  path = "",
  found = new Map<string, Leaf>(),
): Map<string, Leaf> {
  if (typeof value === "number" || typeof value === "boolean" || typeof value === "string") {
    return found.set(path, value);
  }
  for (const [key, part] of Object.entries(value ?? {})) {
    leavesOf(part, path === "" ? key : `${path}.${key}`, found);
  }
  return found;
}

/** The leaves that a chart can show, with true as 1 and false as 0. */
export function numbersIn(value: unknown, path = ""): Map<string, number> {
  const leaves = [...leavesOf(value, path)];
  return new Map(
    leaves.flatMap(([at, leaf]) => (typeof leaf === "string" ? [] : [[at, Number(leaf)]])),
  );
}
