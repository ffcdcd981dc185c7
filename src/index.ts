// Everything here is promised for every later release, so add to it with care.

export type { Allocator, AllocatorOptions } from "../controllers/allocators/allocator.js";
export { greedy, lookahead } from "../controllers/allocators/auction.js";
export { evenSplit } from "../controllers/allocators/even-split.js";
export { optimal } from "../controllers/allocators/optimal.js";
export { peekahead } from "../controllers/allocators/peekahead.js";
export { reverse } from "../controllers/allocators/reverse.js";
export { definePolicy, type EpochEvent, type Policy, type Setup } from "../controllers/policy.js";
export type { Promises } from "../controllers/promises.js";
export { age } from "../controllers/signals/age.js";
export { having } from "../controllers/signals/having.js";
export { type Histograms, umonHits } from "../controllers/signals/umon-hits.js";
export { allocating } from "../controllers/statecharts/allocating.js";
export { repartitioning } from "../controllers/statecharts/repartitioning.js";
export type { Clock } from "../hw/contract/clock.js";
export type { Command } from "../hw/contract/command.js";
export type { MachineDescription } from "../hw/contract/description.js";
export type { CoreSample, Sample } from "../hw/contract/sample.js";
export type { Curves } from "./curves/phase.js";
export { InputError, PolicyError } from "./errors.js";
export type { CoreResult, Result } from "./experiments/result.js";
export { type RunOptions, run } from "./experiments/run.js";
export type { Epoch } from "./loop/loop.js";
export { type LogInterval, type ReplayOptions, readLog, replay } from "./replay/library.js";
export type { ReplayReport } from "./replay/report.js";
