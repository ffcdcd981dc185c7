import type { Promises } from "../../../../controllers/definition/promises.js";
import type { Request } from "../../../setup/request.js";
import type { Tolerances } from "../../../setup/tolerances.js";
import type { Bench } from "./bench.js";
import type { Swing } from "./swing.js";

/** Which parts of a scenario a property's run has. All have its refill. */
export interface Staging {
  readonly epochs: number;
  /** The epoch in which the cores leave their earlier programs. Without it they never run those. */
  readonly changeAt?: number;
  readonly gap?: boolean;
  readonly faults?: boolean;
  readonly noise?: number;
  readonly delay?: number;
}

/** How a property fails in one case. */
export interface Finding {
  /** One sentence, whose subject is the policy. The wording may change. */
  readonly summary: string;
  /** In epochs, for a cycle. */
  readonly period?: number;
  /** How far each part of the setting moves. */
  readonly swing?: readonly Swing[];
  /** A few epochs that show it. */
  readonly rows: readonly Readonly<Record<string, string | number>>[];
}

/** Explaining can take further runs, which only the smallest case is worth. */
export type Violation = () => Finding | Promise<Finding>;

export interface Property {
  /** When it holds. */
  readonly summary: string;
  /** Whether it needs no more than a setting that never changes. */
  readonly holdsAtRest?: boolean;
  /** Why it does not apply, if it does not. */
  whyNot?(promises: Promises): string | undefined;
  staging(tolerances: Tolerances): Staging;
  /** A `PolicyError` that it throws is a failure too. */
  judge(bench: Bench, request: Request): Promise<Violation | undefined>;
}

/** Time to act, and as long again to be watched. */
export function steady({ epochs }: Tolerances): Staging {
  return { epochs: 2 * epochs, gap: true };
}

/** A quarter in the earlier phase, a half to act, and a quarter to be watched. */
export function changing(tolerances: Tolerances): Staging {
  return { ...steady(tolerances), changeAt: Math.ceil(tolerances.epochs / 2) };
}

export function lastPart<Item>(items: readonly Item[], share: number): Item[] {
  return items.slice(Math.floor(items.length * (1 - share)));
}
