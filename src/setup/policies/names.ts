import { POLICY_PREFIX } from "../../base/settings/prefixes.js";
import { flatten, parseSetting, type Setting } from "../../base/settings/settings.js";
import type { StoredHeader } from "../../inputs/logs/parsing/header.js";
import type { PolicySource } from "./load.js";

/** A colon starts parameters only before `name=`, so that a file's path may have one. */
const WITH_PARAMETERS = /^(.*?):\s*([a-z][\w.]*\s*=.*)$/is;

/** A policy, and the parameters that its name gave it, as in `ucp:decay=1,minWays=2`. */
export interface Named {
  readonly source: PolicySource;
  readonly parameters: readonly Setting[];
}

export function parseName(name: PolicySource): Named {
  const [, source, list] = (typeof name === "string" && WITH_PARAMETERS.exec(name)) || [];
  if (source === undefined) return { source: name, parameters: [] };
  const parameters = list
    .split(/,(?=\s*[a-z][\w.]*\s*=)/i)
    .map((item) => parseSetting(POLICY_PREFIX + item.trim(), `the policy ${source}`));
  return { source: source.trim(), parameters };
}

/** The reverse of `parseName`. */
export function nameOf(id: string, parameters: readonly Setting[]): string {
  const given = new Map(parameters.map(({ path, value }) => [path, value]));
  const list = [...given].map(([path, value]) => `${path.slice(POLICY_PREFIX.length)}=${value}`);
  return list.length === 0 ? id : `${id}:${list.join(",")}`;
}

/**
 * Splits policies at commas, but not within their parameters. After a policy that has some, an
 * item goes on with them if it is `name=value`, a number, or a level.
 */
export function splitNames(list: string): string[] {
  const names: string[] = [];
  for (const item of list.split(",").map((text) => text.trim())) {
    const last = names.at(-1) ?? "";
    const goesOn = /^([a-z][\w.]*\s*=|\d[^/]*$|(l1i|l1d|l2|llc)$)/i.test(item);
    if (goesOn && WITH_PARAMETERS.test(last)) names[names.length - 1] = `${last},${item}`;
    else names.push(item);
  }
  return names;
}

/** A log's policy with the parameters that the user gave, as `--policy` takes it. */
export function loggedName({ policy, settings, origin }: StoredHeader): string {
  return nameOf(
    policy,
    flatten(settings, () => origin),
  );
}
