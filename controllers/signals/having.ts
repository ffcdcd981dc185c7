import { filter, type MonoTypeOperatorFunction } from "rxjs";
import type { CoreSample, Sample } from "../../hw/contract/sample.js";

/**
 * Passes only the samples that have these counters, in the sample itself or for every core. A
 * controller then takes no step in an epoch whose readings were lost.
 */
export function having<Own extends Sample = Sample>(
  ...counters: readonly NoInfer<
    keyof Sample | keyof CoreSample | (keyof Own["cores"][number] & string)
  >[]
): MonoTypeOperatorFunction<Own> {
  // Asking is not reading, which a replay would warn of.
  const has = (owner: object, key: string): boolean =>
    Object.getOwnPropertyDescriptor(owner, key)?.value !== undefined;
  return filter((sample) =>
    counters.every((key) => has(sample, key) || sample.cores.every((core) => has(core, key))),
  );
}
