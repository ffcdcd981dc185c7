// `waykeeper/testing`. Everything here is promised for every later release, so add to it with care.

export { PROPERTY_NAMES, type PropertyName } from "../controllers/promises.js";
export {
  type ProgramOptions,
  programs,
  type ScenarioOptions,
  scenarios,
} from "./stability/cases/arbitraries.js";
export type { Program, Scenario } from "./stability/cases/scenario.js";
export {
  assertStable,
  type CheckOptions,
  check,
  type JudgeOptions,
  judge,
} from "./stability/library.js";
export type { Finding } from "./stability/property.js";
export type { CheckReport, Counterexample, PropertyResult } from "./stability/report.js";
