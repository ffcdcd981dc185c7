// Everything here is promised for every later release, so add to it with care.

export type { Allocator, AllocatorOptions } from "../controllers/allocators/allocator.js";
export { greedy, lookahead } from "../controllers/allocators/auction.js";
export { evenSplit } from "../controllers/allocators/even-split.js";
export { optimal } from "../controllers/allocators/optimal.js";
export { peekahead } from "../controllers/allocators/peekahead.js";
export { reverse } from "../controllers/allocators/reverse.js";
export {
  definePolicy,
  type EpochEvent,
  type Explanation,
  type Policy,
  type Setup,
  type Step,
} from "../controllers/definition/policy.js";
export type { Promises } from "../controllers/definition/promises.js";
export {
  always,
  type CustomProperty,
  defineProperty,
  eventually,
  type JudgedEpoch,
  within,
} from "../controllers/definition/property.js";
export { aggregatedRd } from "../controllers/predictors/aggregated-rd.js";
export { foa, prob, sdc } from "../controllers/predictors/contention.js";
export { hierarchyScan } from "../controllers/predictors/hierarchy-scan.js";
export { uniformStepOptimum } from "../controllers/predictors/uniform-step.js";
export { age } from "../controllers/signals/age.js";
export { having } from "../controllers/signals/having.js";
export { type Histograms, umonHits } from "../controllers/signals/umon-hits.js";
export { allocating } from "../controllers/statecharts/allocating.js";
export { repartitioning } from "../controllers/statecharts/repartitioning.js";
export type { Clock } from "../hw/contract/clock.js";
export type { Command } from "../hw/contract/command.js";
export type { MachineDescription } from "../hw/contract/description.js";
export type { CoreSample, Sample, SampleWith } from "../hw/contract/sample.js";
export type { CacheAccess } from "../hw/parts/access.js";
export { defineMonitor } from "../hw/parts/monitor.js";
export { definePrefetcher } from "../hw/parts/prefetcher.js";
export { defineReplacement } from "../hw/parts/replacement.js";
export { closeLoop, type LoopOptions } from "./api/close-loop.js";
export { type CompareOptions, compare } from "./api/compare.js";
export { epochs, type RunOptions, run } from "./api/run.js";
export { type StartOptions, type SteppedRun, start } from "./api/start.js";
export { type SweepOptions, sweep } from "./api/sweep.js";
export { InputError, PolicyError } from "./base/errors.js";
export type { Curves } from "./inputs/curves/phase.js";
export type { Decision } from "./loop/controller.js";
export type { Epoch } from "./loop/loop.js";
export type { Plant } from "./loop/plant.js";
export type { CoreResult, Result } from "./runs/result.js";
export type { CoreInput } from "./setup/request.js";
export type { ComparisonReport } from "./studies/compare/format.js";
export type { StudyData as SweepReport } from "./studies/page-data/study-data.js";
export { type LogInterval, type ReplayOptions, readLog, replay } from "./studies/replay/library.js";
export type { ReplayReport } from "./studies/replay/report.js";
