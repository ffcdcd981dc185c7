// Zod describes a setting once it has been read. An editor must also accept it as people write it:
// a count as `5M`, a list of one without brackets, and a path dotted or nested.
import * as z from "zod";

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** Whatever `parseCount` and `parseSize` read starts like this. */
const QUANTITY: JsonSchema = { type: "string", pattern: "^[+-]?\\.?[0-9]" };

export function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  const { $schema, ...json } = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  return json;
}

export function asWritten(schema: JsonSchema): JsonSchema {
  const { description, default: usual, unit, required, ...rule } = schema;
  if (rule.properties) {
    const entries = subschemas(rule).map(([key, inner]) => [key, asWritten(inner)]);
    return { description, ...mapping(Object.fromEntries(entries)) };
  }
  const forms = formsOf(rule);
  return { description, default: usual, ...(forms.length > 1 ? { anyOf: forms } : forms[0]) };
}

function formsOf(rule: JsonSchema): JsonSchema[] {
  const { type, items, anyOf } = rule;
  if (anyOf) return anyOf.flatMap(formsOf);
  if (type === "integer" || type === "number") return [rule, QUANTITY];
  if (type === "string" && !rule.enum && !rule.const) return [rule, { type: "number" }];
  if (type !== "array" || typeof items !== "object" || Array.isArray(items)) return [rule];
  const item = asWritten(items);
  return [{ ...rule, items: item }, item, { type: "string", pattern: "," }];
}

export function mapping(properties: Record<string, JsonSchema>): JsonSchema {
  return { type: "object", properties, additionalProperties: false };
}

export function oneOrList(description: string, item: JsonSchema): JsonSchema {
  return { description, anyOf: [item, { type: "array", items: item }] };
}

/** Gives every mapping its deeper keys too, dotted. They refer to the nested ones under `pointer`. */
export function withDottedKeys(schema: JsonSchema, pointer: string): JsonSchema {
  const properties = subschemas(schema).flatMap(([key, inner]) => {
    const at = `${pointer}/properties/${key}`;
    return [[key, withDottedKeys(inner, at)], ...referencesUnder(inner, at, `${key}.`)];
  });
  return schema.properties ? { ...schema, properties: Object.fromEntries(properties) } : schema;
}

/** To each key of the mapping at `pointer`, at any depth. */
export function referencesUnder(
  schema: JsonSchema,
  pointer: string,
  prefix = "",
): [string, JsonSchema][] {
  return subschemas(schema).flatMap(([key, inner]) => {
    const $ref = `${pointer}/properties/${key}`;
    const own: [string, JsonSchema] = [prefix + key, { $ref }];
    return [own, ...referencesUnder(inner, $ref, `${prefix}${key}.`)];
  });
}

function subschemas({ properties = {} }: JsonSchema): [string, JsonSchema][] {
  return Object.entries(properties).flatMap(([key, inner]): [string, JsonSchema][] =>
    typeof inner === "object" ? [[key, inner]] : [],
  );
}
