import { resolve } from "node:path";
import { readSettings } from "../../base/settings/settings.js";
import { optionsSchema } from "../../setup/options.js";
import { builtInPolicy, type PolicySource } from "../../setup/policies/load.js";
import { nameOf, parseName } from "../../setup/policies/names.js";
import type { Request } from "../../setup/request.js";

/** The policies with the baseline that the user asked for, if any, and its place among them. */
export function withBaseline<Name extends PolicySource>(
  { options }: Request,
  names: readonly Name[],
): { names: (Name | string)[]; baseline?: number } {
  const { baseline } = readSettings(optionsSchema, options);
  if (baseline === undefined) return { names: [...names] };
  const place = names.findIndex((name) => spelling(name) === spelling(baseline));
  return place < 0
    ? { names: [...names, baseline], baseline: names.length }
    : { names: [...names], baseline: place };
}

function spelling(name: PolicySource): string {
  const { source, parameters } = parseName(name);
  if (typeof source !== "string") return source.id;
  return nameOf(builtInPolicy(source)?.id ?? resolve(source), parameters);
}
