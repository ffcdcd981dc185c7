import type * as z from "zod";
import { type JsonSchema, jsonSchemaOf } from "./json-schema.js";
import { formatCount, formatSize, parseCount, parseSize } from "./quantities.js";

/** One setting of a zod schema. Reading, checking and documenting settings all start from these. */
export interface Field {
  /** Dotted, such as `llc.ways`. */
  readonly path: string;
  readonly schema: JsonSchema;
}

/** Converting a schema takes milliseconds, and `check` plans hundreds of runs. */
const converted = new WeakMap<z.ZodObject, readonly Field[]>();

export function fieldsOf(schema: z.ZodObject): readonly Field[] {
  const fields = converted.get(schema) ?? leaves(jsonSchemaOf(schema), "");
  converted.set(schema, fields);
  return fields;
}

function leaves(schema: JsonSchema, prefix: string): Field[] {
  return Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => {
    if (typeof inner !== "object") return [];
    return inner.properties
      ? leaves(inner, `${prefix}${key}.`)
      : { path: prefix + key, schema: inner };
  });
}

/** Turns typed text into the kind of value that a field wants. Anything else is left for zod. */
export function coerce(value: unknown, schema: JsonSchema): unknown {
  if (schema.type === "array") {
    const items = Array.isArray(value) ? value : typeof value === "string" ? split(value) : [value];
    return items.map((item) => coerce(item, itemOf(schema)));
  }
  if (typeof value !== "string") return value;
  const text = value.trim().toLowerCase();
  const choice = choicesOf(schema).find((known) => String(known).toLowerCase() === text);
  if (choice !== undefined) return choice;
  if (schema.anyOf) {
    const attempts = schema.anyOf.map((option) => coerce(value, option));
    return attempts.find((attempt) => attempt !== value) ?? value;
  }
  if (!isNumeric(schema)) return value;
  return (schema.unit === "bytes" ? parseSize(text) : parseCount(text)) ?? value;
}

/** The values that a field takes, in words. */
export function expectation(schema: JsonSchema): string {
  if (schema.anyOf) return schema.anyOf.map(expectation).join(", or ");
  if (schema.type === "array") return `a list, each ${expectation(itemOf(schema))}`;
  const choices = choicesOf(schema);
  if (choices.length > 1) return `${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}`;
  if (choices.length === 1) return String(choices[0]);
  if (!isNumeric(schema)) return schema.type === "string" ? "text" : "a value";
  const whole = schema.type === "integer" ? "a whole number" : "a number";
  return [schema.unit === "bytes" ? "a size" : whole, ...range(schema)].join(" ");
}

/** A field's default as a user would type it. */
export function formatDefault({ schema }: Field): string | undefined {
  const value: unknown = schema.default;
  if (typeof value !== "number") return value === undefined ? undefined : String(value);
  return formatNumber(value, schema).replace(/[ ,]/g, "");
}

function formatNumber(value: number, schema: JsonSchema): string {
  return schema.unit === "bytes" ? formatSize(value) : formatCount(value);
}

function range(schema: JsonSchema): string[] {
  // Zod gives every whole number the bounds of a safe integer, which say nothing.
  const bound = (value: unknown): string | undefined =>
    typeof value === "number" && Math.abs(value) < Number.MAX_SAFE_INTEGER
      ? formatNumber(value, schema)
      : undefined;
  const [least, above, most, below] = [
    schema.minimum,
    schema.exclusiveMinimum,
    schema.maximum,
    schema.exclusiveMaximum,
  ].map(bound);
  return [
    least && `from ${least}`,
    above && `above ${above}`,
    most && (least ? `to ${most}` : `up to ${most}`),
    below && `below ${below}`,
  ].filter((part) => part !== undefined);
}

function choicesOf(schema: JsonSchema): readonly unknown[] {
  if (schema.type === "boolean") return [true, false];
  return schema.enum ?? (schema.const === undefined ? [] : [schema.const]);
}

function itemOf({ items }: JsonSchema): JsonSchema {
  return typeof items === "object" && !Array.isArray(items) ? items : {};
}

function isNumeric({ type }: JsonSchema): boolean {
  return type === "number" || type === "integer";
}

function split(text: string): string[] {
  return text.split(",").map((item) => item.trim());
}
