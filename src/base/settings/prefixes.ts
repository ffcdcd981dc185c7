import type { Setting } from "./settings.js";

/** What `--set` reaches besides the machine. */
export const POLICY_PREFIX = "policy.";
export const PLANT_PREFIX = "plant.";
export const CHECK_PREFIX = "check.";

export function under(prefix: string, settings: readonly Setting[]): Setting[] {
  return settings.filter(({ path }) => path.startsWith(prefix));
}

export function ofHardware(settings: readonly Setting[]): Setting[] {
  const prefixes = [POLICY_PREFIX, PLANT_PREFIX, CHECK_PREFIX];
  return settings.filter(({ path }) => !prefixes.some((prefix) => path.startsWith(prefix)));
}
