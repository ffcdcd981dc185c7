import { accessesOf } from "../../../controllers/predictors/histogram.js";
import { formatRoughSize, grouped, percent } from "../../base/settings/quantities.js";
import type { Profile, ProgramProfile } from "../../inputs/profiles/profile.js";

/** What a profile counted, in a line. */
export function scopeOf({ level, sample, line }: Profile): string {
  const what = level
    ? `The demand accesses that reach the ${level.toUpperCase()}, each core alone`
    : "Loads and stores";
  const how = sample === undefined ? "exact" : `sampled by ${sample}`;
  return `${what}, in a fully associative LRU cache of ${line} B lines; ${how}`;
}

export function factsOf({ line }: Profile, program: ProgramProfile): [string, string][] {
  const { threads, instructions, reuse, shared, cycles, stack, error, filtered } = program;
  const whole = (count: number): string => grouped(Math.round(count));
  const references = accessesOf(reuse);
  const invalidated = program.forwarded && (program.private?.infinite ?? 0);
  const accuracy = (value: number | null): string => (value === null ? "unknown" : percent(value));
  const facts: [string, string | false | undefined][] = [
    ["threads", threads > 1 && `${threads}, taking turns by one reference`],
    ["instructions", whole(instructions)],
    ["references", whole(references) + (filtered ? ", already cache-filtered" : "")],
    [
      "first touches",
      `${whole(reuse.infinite)}${reuse.infinite >= 1 ? `, or ${formatRoughSize(reuse.infinite * line)}` : ""}`,
    ],
    [
      "in own caches",
      invalidated !== undefined && `${whole(invalidated)} first touches and invalidations`,
    ],
    [
      "to shared lines",
      shared && `${percent(accessesOf(shared.reuse) / Math.max(1, references))} of the references`,
    ],
    ["IPC alone", cycles !== undefined && (instructions / cycles).toFixed(3)],
    ["sets", stack && whole(stack.sets)],
    [
      "miss ratio",
      error &&
        `off by ${(100 * error.meanError).toFixed(2)} points in the mean, and ${(100 * error.worstError).toFixed(2)} at most`,
    ],
    [
      "accuracy",
      error &&
        `${accuracy(error.profileAccuracy)} in profile, ${accuracy(error.performanceAccuracy)} in performance`,
    ],
  ];
  return facts.flatMap(([term, text]): [string, string][] => (text ? [[term, text]] : []));
}
