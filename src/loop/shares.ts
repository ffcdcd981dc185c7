import type { MachineDescription } from "../../hw/contract/description.js";
import { setCount } from "../../hw/contract/geometry.js";
import type { Allocation } from "../../hw/contract/sample.js";
import { waysPerBank } from "../../hw/contract/schemes.js";
import { enforcers, takesWays } from "../../hw/enforcement/catalogue.js";

/** A part of an allocation that is not ways, as tables, charts and findings show it. */
export interface Share {
  readonly key: Exclude<keyof Allocation, "mask" | "ranks">;
  readonly title: string;
  readonly column: string;
  readonly unit: "ways" | "lines" | "sets" | "banks" | "%";
  readonly axis?: string;
  /** The cores' amounts are parts of the LLC. */
  readonly isStack?: boolean;
  most(machine: MachineDescription): number;
}

const ALLOCATION = { title: "LLC allocation", isStack: true };
const WAYS = { unit: "ways", most: ({ llc }: MachineDescription) => llc.ways } as const;
const PERCENT = { unit: "%", most: () => 100 } as const;

export const SHARES: readonly Share[] = [
  { ...ALLOCATION, key: "lines", column: "lines", unit: "lines", most: (m) => m.llc.size / m.line },
  {
    ...ALLOCATION,
    key: "sets",
    column: "sets",
    unit: "sets",
    most: (m) => setCount(m.llc, m.line),
  },
  {
    ...ALLOCATION,
    key: "banks",
    column: "banks",
    unit: "banks",
    most: (m) => m.llc.ways / (waysPerBank(m) || 1),
  },
  { ...ALLOCATION, ...WAYS, key: "meanWays", column: "mean ways", axis: "ways, mean of the sets" },
  { ...WAYS, key: "insertion", title: "Insertion point", column: "inserts at", axis: "position" },
  { ...WAYS, key: "reservedWays", title: "Reserve", column: "reserve" },
  { ...PERCENT, key: "promotion", title: "Chance of promotion", column: "promotes %" },
  { ...PERCENT, key: "evictionProbability", title: "Chance of eviction", column: "evicted %" },
  { ...PERCENT, key: "shadowShare", title: "Share in the shadow partition", column: "shadow %" },
];

export function amountOf({ key, unit }: Share, allocation: Allocation): number | undefined {
  const amount = allocation[key];
  return amount === undefined ? amount : Math.round(amount * (unit === "%" ? 1e4 : 100)) / 100;
}

export function hasWayLimits({ enforcement }: MachineDescription): boolean {
  return enforcement !== undefined && enforcers[enforcement].commands.includes("way-limits");
}

/** Its ways, where those are what the policy gives out. */
export function ownWays(
  { ways }: Allocation,
  { enforcement }: MachineDescription,
): number | undefined {
  return enforcement && takesWays(enforcement) ? ways : undefined;
}
