import type { Policy } from "../definition/policy.js";
import { bankAware } from "./banks/bank-aware.js";
import { adaptiveNuca, randomSpillNuca } from "./banks/nuca.js";
import { oracleBypass, oracleReplacement } from "./baselines/bounds.js";
import { fixed } from "./baselines/fixed.js";
import { hindsight } from "./baselines/hindsight.js";
import { lru } from "./baselines/lru.js";
import { staticPartition } from "./baselines/static.js";
import { accp } from "./cpi/accp.js";
import { cpiModel } from "./cpi/cpi-model.js";
import { pipp } from "./fine-grained/pipp.js";
import { prism } from "./fine-grained/prism.js";
import { talus } from "./fine-grained/talus.js";
import { vantage } from "./fine-grained/vantage.js";
import { flexdcp } from "./ipc/flexdcp.js";
import { flexdcpQos } from "./ipc/flexdcp-qos.js";
import { opacuWayGating } from "./ipc/opacu-way-gating.js";
import { vpm } from "./ipc/vpm.js";
import { keeper } from "./keeper/keeper.js";
import { setShutdown } from "./leakage/set-shutdown.js";
import { cacheDecay, drowsyCache } from "./leakage/sleeping.js";
import { marginalGainPartition } from "./marginal/marginal-gain-partition.js";
import {
  extrapolatedGainPartition,
  globalCountPartition,
  shadowPartition,
} from "./marginal/shadow-partition.js";
import { mcfq } from "./mlp/mcfq.js";
import { mlpDcp } from "./mlp/mlp-dcp.js";
import { mlpUcp } from "./mlp/mlp-ucp.js";
import { mlpipcDcp } from "./mlp/mlpipc-dcp.js";
import { gcdCmpMcr } from "./multi-level/gcd-cmp-mcr.js";
import { gcdMcr } from "./multi-level/gcd-mcr.js";
import { pcp } from "./multi-level/pcp.js";
import { shareAll, shareSubset } from "./partly-shared/sharing.js";
import { adaptiveBlockPinning, blockPinning } from "./pinning/block-pinning.js";
import { cachePowerBudgeting } from "./power-budgeting/cache-power-budgeting.js";
import { maxbips } from "./power-budgeting/maxbips.js";
import { fdp } from "./prefetching/fdp.js";
import { bypassRules } from "./replacement/bypass.js";
import { insertionRules } from "./replacement/insertion.js";
import { predictingRules } from "./replacement/prediction.js";
import { shadowPolicySwitch } from "./replacement/shadow-policy-switch.js";
import { dunn } from "./servers/dunn.js";
import { keeperCat } from "./servers/keeper-cat/keeper-cat.js";
import { kpart } from "./servers/kpart.js";
import { lfoc } from "./servers/lfoc.js";
import { parties } from "./servers/parties.js";
import { energyClassifier, setClassifier } from "./sets/classifiers.js";
import { sbpController, sbpFixed } from "./sets/sbp.js";
import { coopLlcResizing } from "./symbiotic/coop-llc-resizing.js";
import { independentResizing } from "./symbiotic/independent-resizing.js";
import { lpPws } from "./symbiotic/lp-pws.js";
import { pws } from "./symbiotic/pws.js";
import { scrWtt } from "./symbiotic/scr-wtt.js";
import { dynamicMinExecTime, minExecTime } from "./threads/min-exec-time.js";
import { dynamicMinLoadImb, minLoadImb } from "./threads/min-load-imb.js";
import { fairMissRatio } from "./utility/fair-miss-ratio.js";
import { minMisses } from "./utility/min-misses.js";
import { ucp } from "./utility/ucp.js";
import { wayAdaptable } from "./way-adaptive/way-adaptable.js";
import { wayAlloc } from "./way-adaptive/way-alloc.js";
import { wayAllocPower } from "./way-adaptive/way-alloc-power.js";

/** Policies with one purpose, under the heading that `list` and the reference give them. */
export interface PolicyGroup {
  readonly title: string;
  readonly policies: readonly Policy[];
}

export const policyGroups: readonly PolicyGroup[] = [
  {
    title: "Baselines and bounds",
    policies: [lru, staticPartition, fixed, hindsight, oracleReplacement, oracleBypass],
  },
  {
    title: "Speed, by partitioning ways",
    policies: [ucp, minMisses, mlpUcp, mlpDcp, mlpipcDcp, flexdcp, shareAll, shareSubset, wayAlloc],
  },
  {
    title: "Speed, by steering lines",
    policies: [
      keeper,
      vantage,
      talus,
      marginalGainPartition,
      shadowPartition,
      globalCountPartition,
      extrapolatedGainPartition,
      prism,
      pipp,
      mcfq,
    ],
  },
  {
    title: "Speed, by sets, banks or pinning",
    policies: [
      setClassifier,
      sbpFixed,
      sbpController,
      bankAware,
      adaptiveNuca,
      randomSpillNuca,
      blockPinning,
      adaptiveBlockPinning,
    ],
  },
  {
    title: "Speed, by replacement and bypass",
    policies: [...insertionRules, ...predictingRules, shadowPolicySwitch, ...bypassRules],
  },
  {
    title: "Speed, by throttling prefetches or sharing out power",
    policies: [fdp, maxbips],
  },
  {
    title: "Fairness and service",
    policies: [fairMissRatio, accp, cpiModel, flexdcpQos, vpm],
  },
  {
    title: "Servers with CAT",
    policies: [kpart, lfoc, dunn, keeperCat, parties],
  },
  {
    title: "Threads of one program",
    policies: [minLoadImb, minExecTime, dynamicMinLoadImb, dynamicMinExecTime],
  },
  {
    title: "Energy, in the LLC",
    policies: [
      coopLlcResizing,
      pcp,
      opacuWayGating,
      wayAdaptable,
      wayAllocPower,
      cachePowerBudgeting,
      energyClassifier,
      setShutdown,
      cacheDecay,
      drowsyCache,
    ],
  },
  {
    title: "Energy, in private caches or at every level",
    policies: [independentResizing, pws, lpPws, scrWtt, gcdMcr, gcdCmpMcr],
  },
];

export const policies: readonly Policy[] = policyGroups.flatMap((group) => group.policies);
