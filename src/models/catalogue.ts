import type { Model } from "./model.js";
import { reuseMissModel } from "./reuse-miss-model.js";
import { zipfSdd } from "./zipf-sdd.js";

export const models: readonly Model[] = [zipfSdd, reuseMissModel];
