/** Why a value would not come back the same from a log, if it would not. */
export function whyNotJson(value: unknown, path: string, depth = 0): string | undefined {
  if (value === null || typeof value === "string" || typeof value === "boolean") return undefined;
  if (typeof value === "number") return Number.isFinite(value) ? undefined : `${path} is ${value}`;
  if (typeof value !== "object")
    return `${path} is ${value === undefined ? value : `a ${typeof value}`}`;
  if (depth > MOST_DEPTH) return `${path.split(".")[0]} is cyclic, or nested too deeply`;
  const isList = Array.isArray(value);
  if (!isList && ![Object.prototype, null].includes(Object.getPrototypeOf(value))) {
    return `${path} is a ${value.constructor.name}`;
  }
  for (const [key, part] of isList ? value.entries() : Object.entries(value)) {
    const fault = (isList || part !== undefined) && whyNotJson(part, `${path}.${key}`, depth + 1);
    if (fault) return fault;
  }
  return undefined;
}

const MOST_DEPTH = 32;

/** A copy as a log would give it back, which shares nothing with the user's own objects. */
export function jsonCopy<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value));
}
