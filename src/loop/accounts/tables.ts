import { toDigits } from "../../base/settings/quantities.js";
import type { Scalar, Tables } from "./data.js";

/** A page has these for each epoch that it shows, so they are bounded. */
const MOST = { facts: 24, byCore: 24, lists: 8, points: 64, depth: 6, text: 200 };

type Entry<Kind extends "facts" | "byCore" | "lists"> = NonNullable<Tables[Kind]>[number];

/**
 * Sorts the values in a signal by their shape. The outermost list that has an item for each core is
 * taken to be by core. `skipped` is shown elsewhere.
 */
export function tablesOf(signal: unknown, cores: number, skipped: unknown): Tables {
  const facts: Entry<"facts">[] = [];
  const byCore: Entry<"byCore">[] = [];
  const lists: Entry<"lists">[] = [];
  let omitted = 0;
  const add = <Item>(table: Item[], most: number, item: Item): void => {
    if (table.length < most) table.push(item);
    else omitted++;
  };

  /** `values` are one part of the signal: the part itself, or the same part of each core. */
  const visit = (values: readonly unknown[], isByCore: boolean, path: readonly string[]): void => {
    const known = values.filter((value) => value !== undefined && value !== null);
    const [first] = known;
    const label = path.join(" ") || "signal";
    if (first === undefined || first === skipped || typeof first === "function") return;
    if (typeof first !== "object") {
      if (isByCore) add(byCore, MOST.byCore, [label, values.map(scalarOf)]);
      else add(facts, MOST.facts, [label, scalarOf(first)]);
      return;
    }
    const items = listIn(first);
    if (items?.length === cores && !isByCore) {
      visit(items, true, path.at(-1) === "cores" ? path.slice(0, -1) : path);
    } else if (items && known.every((value) => listIn(value)?.every(isNumeric))) {
      const numbers = values.map((value) => listIn(value) ?? []);
      if (numbers.some(({ length }) => length > MOST.points)) omitted++;
      const shown = numbers.map((own) => own.slice(0, MOST.points).map(numberOf));
      if (shown.some(({ length }) => length > 0)) add(lists, MOST.lists, [label, shown]);
    } else if (path.length >= MOST.depth || omitted > 1000) omitted++;
    else {
      const parts = values.map(partsOf);
      for (const key of new Set(parts.flatMap((own) => [...own.keys()]))) {
        const inner = parts.map((own) => own.get(key));
        visit(inner, isByCore, [...path, key]);
      }
    }
  };

  visit([signal], false, []);
  return {
    ...(facts.length > 0 && { facts }),
    ...(byCore.length > 0 && { byCore }),
    ...(lists.length > 0 && { lists }),
    ...(omitted > 0 && { omitted }),
  };
}

function listIn(value: unknown): unknown[] | undefined {
  if (Array.isArray(value)) return value;
  const isList = value instanceof Set || (ArrayBuffer.isView(value) && Symbol.iterator in value);
  return isList ? Object.values(value instanceof Set ? [...value] : value) : undefined;
}

function partsOf(value: unknown): Map<string, unknown> {
  if (typeof value !== "object" || value === null) return new Map();
  const entries = value instanceof Map ? [...value] : Object.entries(listIn(value) ?? value);
  return new Map(entries.map(([key, part]) => [String(key), part]));
}

function isNumeric(value: unknown): boolean {
  return typeof value === "number" || value === undefined || value === null;
}

function numberOf(value: unknown): number | null {
  if (typeof value !== "number" || !Number.isFinite(value)) return null;
  return Number.isInteger(value) ? value : toDigits(value, 4);
}

function scalarOf(value: unknown): Scalar {
  if (value === undefined || value === null) return null;
  if (typeof value === "boolean") return value ? "yes" : "no";
  return numberOf(value) ?? String(value).slice(0, MOST.text);
}
