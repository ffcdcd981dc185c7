// The filtered traces that come with the package, as the workloads `real-NAME`.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import curves from "../../../suite/curves.json" with { type: "json" };

export interface Shipped {
  readonly id: string;
  /** Its name in the suite. */
  readonly program: string;
  readonly summary: string;
  readonly instructions: number;
  /** Its LLC misses in 1,000 instructions when it runs alone, at each LLC size. */
  readonly missCurve: readonly { readonly size: number; readonly mpki: number }[];
}

export const shipped: readonly Shipped[] = curves.programs.map(({ mpki, ...each }) => ({
  id: `real-${each.program}`,
  ...each,
  missCurve: curves.sizes.map((size, i) => ({ size, mpki: mpki[i] })),
}));

export function pathOfShipped({ id }: Shipped): string {
  return join(dirname(createRequire(import.meta.url).resolve("#suite/curves.json")), `${id}.wkf`);
}

export function shippedNamed(workload: string): Shipped | undefined {
  const id = workload.trim().toLowerCase();
  return shipped.find((each) => each.id === id);
}

export function shippedAt(path: string): Shipped | undefined {
  return shipped.find((each) => path.endsWith(`${each.id}.wkf`) && pathOfShipped(each) === path);
}
