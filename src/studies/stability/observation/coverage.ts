// What the runs of one case have reached, which guides the search and is reported with a verdict.

import type { AnyTransitionDefinition } from "xstate";
import { mix } from "../../../../hw/tables/random.js";
import { toDigits } from "../../../base/settings/quantities.js";
import { labelOf } from "../../../loop/statechart/structure.js";
import type { Job } from "../../../setup/job.js";
import type { Step } from "./bench.js";
import { changesIn, keysOf } from "./motion.js";
import { seriesOf } from "./swing.js";

export interface Reach {
  /** About the time that they took, in epochs of one core on curves. */
  readonly work: number;
  /** Under the policy: in all, and in the longest run. */
  readonly epochs: number;
  readonly longest: number;
  /** A hash of each setting that was in force. */
  readonly settings: readonly number[];
  /** Each state, transition, core count, and value at which a part of the setting ended. */
  readonly features: readonly string[];
}

export const NO_REACH: Reach = { work: 0, epochs: 0, longest: 0, settings: [], features: [] };

export function joinReach(a: Reach, b: Reach): Reach {
  return {
    work: a.work + b.work,
    epochs: a.epochs + b.epochs,
    longest: Math.max(a.longest, b.longest),
    settings: [...a.settings, ...b.settings],
    features: [...a.features, ...b.features],
  };
}

/** The work of planning a run, of an epoch besides its cores, and of the tiny machine over curves. */
const WORK = { plan: 80, epoch: 2, onMachine: 6 };

/** Counted and not timed, so that a seed fixes where a search ends. */
function workOf({ machine, on }: Job, epochs: number): number {
  const each = (WORK.epoch + machine.cores) * Math.max(1, machine.llc.ways / 24);
  return WORK.plan + epochs * each * (on === "machine" ? WORK.onMachine : 1);
}

/** Faults at one setting mostly go by a few cores, so further ones would only thin the search out. */
const MOST_PARTS = 8;
const FEW_CORES = 4;

export function reachOf(
  job: Job,
  steps: readonly Step[],
  transitions: Iterable<AnyTransitionDefinition>,
): Reach {
  const { cores, line } = job.machine;
  const samples = steps.map(({ sample }) => sample);
  const distinct = [0, ...changesIn(samples)].flatMap((epoch) => samples[epoch] ?? []);
  const ended = distinct.length > 0 ? seriesOf(distinct.slice(-1), line).slice(0, MOST_PARTS) : [];
  const states = new Set(
    [...new Set(steps.map(({ state }) => state))].flatMap((own) => own.split(" ")),
  );
  const features = [
    `cores ${cores}`,
    ...[...states].map((state) => `state ${anyCore(state)}`),
    ...[...transitions].map(nameOfTransition),
    ...ended.flatMap(({ part, least }) => {
      const value = `${part} at ${toDigits(least, 2)}`;
      return cores > FEW_CORES ? [value] : [value, `${value} of ${cores}`];
    }),
  ];
  return {
    work: workOf(job, steps.length),
    epochs: steps.length,
    longest: steps.length,
    settings: keysOf(distinct, true).map(hashOf),
    features,
  };
}

export function nameOfTransition(transition: AnyTransitionDefinition): string {
  const { source, target = [] } = transition;
  const [from, ...to] = [source, ...target].map(({ path }) => path.join(".") || "anywhere");
  return anyCore(`${[from, ...to].join(" → ")}: ${labelOf(transition)}`);
}

/** A statechart with a region for each core has the same transitions in all. */
function anyCore(name: string): string {
  return name.replace(/\bcore\d+/g, "core");
}

function hashOf(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = mix(hash + text.charCodeAt(i) + 1);
  return hash;
}
