import { cacheEfficiency } from "./cache-efficiency.js";
import { geometricProfileModel } from "./contention/geometric-profile.js";
import { aggregatedRdModel, foaModel, probModel, sdcModel } from "./contention/sharing.js";
import type { Model } from "./definition/model.js";
import { hierarchyScanModel } from "./hierarchy/hierarchy-scan.js";
import { l2LlcSplit, tiledAmat } from "./hierarchy/tiled.js";
import { uniformStepModel } from "./hierarchy/uniform-step-optimum.js";
import { imbalanceModel } from "./imbalance-model.js";
import { opacuModel } from "./opacu.js";
import { reuseMissModel } from "./reuse-miss-model.js";
import { cCoreModel, cShareModel, mpkiPrediction, referenceGroups } from "./scaling/models.js";
import { sharedBlockModel } from "./shared-block-model.js";
import { unrestrictedMc } from "./unrestricted-mc.js";
import { workloadCases } from "./workload-cases.js";
import { zipfSdd } from "./zipf-sdd.js";

export const models: readonly Model[] = [
  foaModel,
  sdcModel,
  probModel,
  aggregatedRdModel,
  geometricProfileModel,
  hierarchyScanModel,
  uniformStepModel,
  l2LlcSplit,
  tiledAmat,
  referenceGroups,
  mpkiPrediction,
  cCoreModel,
  cShareModel,
  zipfSdd,
  reuseMissModel,
  opacuModel,
  workloadCases,
  imbalanceModel,
  sharedBlockModel,
  unrestrictedMc,
  cacheEfficiency,
];

export function exampleOf({ id, example }: Model): string {
  return `waykeeper predict ${id} ${example}`.trim();
}
