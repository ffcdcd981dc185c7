import type { PropertyName } from "../../../controllers/definition/promises.js";
import type { PlantName } from "../../loop/plant.js";
import type { Tolerances } from "../../setup/tolerances.js";
import type { Exploration } from "./graph/explore.js";
import type { Finding } from "./observation/property.js";

export interface Counterexample extends Finding {
  /** The experiment that shows it. Absent if no folder was given. */
  readonly file?: string;
  /** The smallest case, in words. */
  readonly case: string;
}

export interface PropertyResult {
  readonly name: PropertyName;
  readonly holds: boolean;
  /** The cases that were tried, up to the first that failed. */
  readonly runs: number;
  /** Whether it holds on any plant, and not only on those that were sampled. */
  readonly exhaustive: boolean;
  /** What the policy says of it. */
  readonly declared?: "keeps" | "breaks";
  readonly counterexample?: Counterexample;
}

/** The outcome of a check. Nothing in it depends on the wall clock. */
export interface CheckReport {
  readonly format: "waykeeper-check";
  readonly version: 1;
  readonly policy: string;
  readonly seed: number;
  readonly plant: PlantName;
  /** The core counts that cases were drawn for. */
  readonly cores: readonly number[];
  readonly tolerances: Tolerances;
  readonly properties: readonly PropertyResult[];
  /** The properties that do not apply. */
  readonly skipped: readonly { readonly name: PropertyName; readonly reason: string }[];
  readonly statechart: Exploration;
  /** About the policy's commands. Absent when there are none. */
  readonly warnings?: readonly string[];
}
