import type { Executor } from "../experiments/compare.js";
import type { Request } from "../experiments/request.js";

/** Figures by name. `null` is one that does not exist for this case. */
export type Figures = Readonly<Record<string, number | string | null>>;

export interface Prediction {
  readonly rows: readonly Figures[];
  readonly summary: Figures;
}

export interface Model {
  readonly id: string;
  readonly summary: string;
  /** With `verify`, it also simulates what it predicts, and gives its error. */
  predict(request: Request, execute: Executor, verify: boolean): Promise<Prediction>;
}
