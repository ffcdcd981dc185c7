import type * as z from "zod";
import { InputError, quote, suggest } from "../errors.js";
import { coerce, expectation, type Field, fieldsOf } from "./fields.js";

/** One value that a user gave, with the place to name if it is wrong. */
export interface Setting {
  readonly path: string;
  readonly value: unknown;
  /** A flag, or a file and line. */
  readonly origin: string;
}

/** `PATH=VALUE`, as `--set` takes it. */
export function parseSetting(text: string, origin: string): Setting {
  const at = text.indexOf("=");
  if (at < 1) throw new InputError(`${origin}: ${quote(text)} is not of the form NAME=VALUE`);
  return { path: text.slice(0, at).trim(), value: text.slice(at + 1), origin };
}

/** The settings in an object whose keys are nested, dotted or both. */
export function flatten(
  tree: object,
  originOf: (keys: readonly string[]) => string,
  above: readonly string[] = [],
): Setting[] {
  return Object.entries(tree).flatMap(([key, value]: [string, unknown]) => {
    const keys = [...above, key];
    if (isMapping(value)) return flatten(value, originOf, keys);
    return value === undefined ? [] : { path: keys.join("."), value, origin: originOf(keys) };
  });
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The known name that differs only in case, or else the name itself. */
export function spelledAs(known: readonly string[], name: string): string {
  const isSame = (other: string): boolean => other.toLowerCase() === name.toLowerCase();
  return known.includes(name) ? name : (known.find(isSame) ?? name);
}

export function respelled(known: readonly string[], settings: readonly Setting[]): Setting[] {
  return settings.map((setting) => ({ ...setting, path: spelledAs(known, setting.path) }));
}

export function unknownSetting({ path, origin }: Setting, known: readonly string[]): InputError {
  const within = known.filter((other) => other.startsWith(`${path}.`));
  const hint = within.length > 0 ? `Set one of ${within.join(", ")}.` : suggest(path, known);
  return new InputError(`${origin}: there is no setting ${quote(path)}. ${hint}`);
}

/**
 * Fills a schema from settings, a later one overriding an earlier, and gives defaults to the rest.
 * The prefix is what a user writes before each of the schema's paths.
 */
export function readSettings<Schema extends z.ZodObject>(
  schema: Schema,
  settings: readonly Setting[],
  prefix = "",
): z.output<Schema> {
  const fields = settings.length > 0 ? fieldsOf(schema) : [];
  const given = new Map<Field, Setting>();
  for (const setting of settings) {
    const field = fields.find(({ path }) => prefix + path === setting.path);
    if (!field) {
      throw unknownSetting(
        setting,
        fields.map(({ path }) => prefix + path),
      );
    }
    given.set(field, setting);
  }
  const tree = {};
  for (const [field, { value }] of given) {
    put(tree, field.path.split("."), coerce(value, field.schema));
  }
  const parsed = schema.safeParse(tree);
  if (parsed.success) return parsed.data;
  throw complaint(parsed.error.issues[0], given, prefix);
}

function put(tree: Record<string, unknown>, [key, ...rest]: string[], value: unknown): void {
  if (rest.length === 0) {
    tree[key] = value;
    return;
  }
  const branch = isMapping(tree[key]) ? tree[key] : {};
  tree[key] = branch;
  put(branch, rest, value);
}

function complaint(
  issue: z.core.$ZodIssue,
  given: Map<Field, Setting>,
  prefix: string,
): InputError {
  const at = issue.path.join(".");
  for (const [field, { path, value, origin }] of given) {
    if (at !== field.path && !at.startsWith(`${field.path}.`)) continue;
    const isAboutLength = "origin" in issue && !["number", "int"].includes(String(issue.origin));
    const rule =
      issue.code === "custom" || issue.code === "not_multiple_of" || isAboutLength
        ? `which is refused: ${issue.message}`
        : `but must be ${expectation(field.schema)}`;
    const subject =
      origin.replaceAll("-", "") === path.toLowerCase() ? origin : `${origin}: ${path}`;
    return new InputError(`${subject} is ${quote(value)}, ${rule}`);
  }
  if (at === "" || issue.code === "custom") return new InputError(issue.message);
  return new InputError(`${prefix}${at} has no default. Give it with --set ${prefix}${at}=…`);
}
