import { expect } from "vitest";

/** Every dotted path in a value, with the type found there. */
const fields = (value, at = "") =>
  typeof value === "object" && value
    ? Object.entries(value).flatMap(([key, part]) =>
        fields(part, `${at}.${Array.isArray(value) ? "*" : key}`),
      )
    : [`${at}: ${typeof value}`];

export const expectFieldsKept = (now, stored) =>
  expect(fields(now)).toEqual(expect.arrayContaining([...new Set(fields(stored))]));
