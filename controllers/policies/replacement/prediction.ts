import { DYBDAHL } from "../../definition/credits.js";
import type { Policy } from "../../definition/policy.js";
import { rulePolicy } from "./rule-policy.js";

const PETOUMENOS =
  "Petoumenos, Keramidas and Kaxiras, Instruction-based Reuse-Distance Prediction for Effective Cache Management";

export const predictingRules: readonly Policy[] = [
  rulePolicy({
    id: "ship",
    summary: "srrip, with the longest wait for fills by instructions whose lines get no hits",
    credit: "Wu et al., SHiP: Signature-based Hit Predictor for High Performance Caching",
    notes: ["Our counters start at 1, and write-backs do not train them."],
  }),
  rulePolicy({
    id: "hawkeye",
    summary:
      "Keeps the lines of instructions whose earlier lines Belady's algorithm would have kept",
    credit:
      "Jain and Lin, Back to the Future: Leveraging Belady's Algorithm for Improved Cache Replacement",
    notes: [
      "It follows the authors' second version. In ours, a line that a write-back brings goes first.",
    ],
  }),
  rulePolicy({
    id: "mockingjay",
    summary:
      "Evicts the line whose predicted reuse is furthest off or longest overdue, or bypasses",
    credit: "Shah, Jain and Lin, Effective Mimicry of Belady's MIN Policy",
    notes: [
      "It follows the authors' program. Our times do not wrap, and a small cache keeps 11-bit signatures.",
    ],
  }),
  rulePolicy({
    id: "rdm",
    summary:
      "Evicts the line that is expected last by its instruction's reuse distance, or the oldest",
    credit: PETOUMENOS,
    notes: [
      "The source does not say what distance a bucket stands for: ours is its upper edge, with exact times.",
      "It would never evict an overdue line: in ours a line's age counts if that is longer.",
      "A stream needs three times policy.longest reads for its first prediction, so lower that for a short run.",
    ],
  }),
  rulePolicy({
    id: "rdm-sc",
    summary:
      "rdm with selective caching: a line that is expected later than all in its set passes by",
    credit: PETOUMENOS,
  }),
  rulePolicy({
    id: "freq-lru",
    summary: "Evicts the least used of the few oldest lines, and bypasses if all are much used",
    credit: DYBDAHL,
    notes: [
      "The victim is chosen before the miss wears the counters down, and a write-back counts as a write hit.",
    ],
  }),
  rulePolicy({
    id: "wong-baer",
    summary: "LRU in which the lines of instructions that show no reuse go first",
    credit: `Wong and Baer, Modified LRU Policies for Improving Second-Level Cache Behavior, as described by ${DYBDAHL}`,
    notes: [
      "The source has no rule for training, so this only approximates the original: a hit below the newest line marks the instruction that read it last, and an eviction clears it.",
    ],
  }),
];
