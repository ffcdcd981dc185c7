import type * as z from "zod";
import { unknownName } from "../errors.js";
import { parseSetting, respelled, type Setting } from "./settings.js";

interface Choice {
  readonly id: string;
  readonly parameters?: z.ZodObject;
}

/** Reads `NAME[:k=v,…]`. An item that starts with a digit goes on with the list before it. */
export function chosenFrom<Item extends Choice>(
  kind: string,
  items: readonly Item[],
  text: string,
): { chosen: Item; settings: Setting[] } {
  const [, name = "", list = ""] = /^\s*([^:]*?)\s*(?::(.*))?$/s.exec(text) ?? [];
  const chosen = items.find(({ id }) => id === name.toLowerCase());
  if (!chosen) throw unknownName(kind, name, items);
  const settings = list
    .split(/,(?!\s*\d)/)
    .filter((item) => item.trim() !== "")
    .map((item) => parseSetting(item, `${kind} ${name}`));
  return { chosen, settings: respelled(Object.keys(chosen.parameters?.shape ?? {}), settings) };
}
