import { cacheEfficiency } from "./cache-efficiency.js";
import { imbalanceModel } from "./imbalance-model.js";
import type { Model } from "./model.js";
import { opacuModel } from "./opacu.js";
import { reuseMissModel } from "./reuse-miss-model.js";
import { sharedBlockModel } from "./shared-block-model.js";
import { unrestrictedMc } from "./unrestricted-mc.js";
import { workloadCases } from "./workload-cases.js";
import { zipfSdd } from "./zipf-sdd.js";

export const models: readonly Model[] = [
  zipfSdd,
  reuseMissModel,
  opacuModel,
  workloadCases,
  imbalanceModel,
  sharedBlockModel,
  unrestrictedMc,
  cacheEfficiency,
];
