import { isMapping } from "../../../base/settings/settings.js";

type Test = (value: unknown) => boolean;

/**
 * A quick test for JSON values with just the keys, lengths and types of this one, and no number
 * below 0. Lines of a log seldom differ in more than their numbers.
 */
export function shapeOf<Value>(example: Value): (value: unknown) => value is Value {
  const test = testFor(example);
  return (value): value is Value => test(value);
}

const isCount: Test = (value) => typeof value === "number" && value >= 0 && value < Infinity;

function testFor(example: unknown): Test {
  if (typeof example === "number") return isCount;
  if (typeof example !== "object" || example === null) {
    return (value) => typeof value === typeof example;
  }
  const tests = Object.values(example).map(testFor);
  if (Array.isArray(example)) {
    return (value) =>
      Array.isArray(value) &&
      value.length === tests.length &&
      value.every((item, i) => tests[i](item));
  }
  const keys = Object.keys(example);
  const byKey = new Map(keys.map((key, i) => [key, tests[i]]));
  return (value) => {
    if (!isMapping(value)) return false;
    let at = 0;
    for (const key in value) {
      const test = key === keys[at] ? tests[at] : byKey.get(key);
      if (!test?.(value[key])) return false;
      at++;
    }
    return at === keys.length;
  };
}
