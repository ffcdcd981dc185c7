import * as z from "zod";
import type { Service } from "../../definition/promises.js";

export const targets = z
  .array(z.number().min(0).max(1))
  .describe("From core 0 on: the share of its full speed that it is promised; 0 for none");

export function serviceOf(shares: readonly number[], fullIpc: readonly number[] = []): Service[] {
  return shares.flatMap((share, core) =>
    share > 0 ? { core, share, ...(fullIpc[core] > 0 && { fullIpc: fullIpc[core] }) } : [],
  );
}

/** Why one of these parameters, each a list by core, cannot be taken. */
export function overlongList(
  lists: Readonly<Record<string, readonly number[] | undefined>>,
  cores: number,
): string | undefined {
  for (const [name, { length } = []] of Object.entries(lists)) {
    if (length > cores) return `policy.${name} has ${length} values, but there are ${cores} cores`;
  }
  return undefined;
}
