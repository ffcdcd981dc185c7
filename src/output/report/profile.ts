import { accessesOf, missCountOf } from "../../../controllers/predictors/histogram.js";
import { curveOf, type Profile, reachOf } from "../../inputs/profiles/profile.js";
import type { ProfileData } from "../../studies/page-data/data.js";
import { factsOf, scopeOf } from "../../studies/profiles/facts.js";

const STEPS_PER_DOUBLING = 16;

/** A profile, thinned to what a chart can show. */
export function profileData(profile: Profile, asked?: readonly number[]): ProfileData {
  const { line, programs } = profile;
  const doublings = Math.ceil(Math.log2(reachOf(profile) / line)) + 1;
  const linesAt = (step: number): number => Math.round(2 ** (step / STEPS_PER_DOUBLING));
  const steps = Array.from(
    { length: doublings * STEPS_PER_DOUBLING + 1 },
    (_, step) => linesAt(step) * line,
  );
  const isInRange = (bytes: number): boolean =>
    !asked || asked.length < 2 || (bytes >= Math.min(...asked) && bytes <= Math.max(...asked));
  const sizes = [...new Set([...steps.filter(isInRange), ...(asked ?? [])])].sort((a, b) => a - b);
  const bins = Array.from({ length: doublings + 1 }, (_, bin) => 2 ** bin);
  return {
    scope: scopeOf(profile),
    sizes,
    asked,
    bins: bins.map((lines) => lines * line),
    programs: programs.map((program) => {
      const { name, instructions, reuse, stack, threads } = program;
      const [misses, references] = [missCountOf(reuse), Math.max(1, accessesOf(reuse))];
      const curve = curveOf(program, line, sizes);
      const perKilo = (count = 0): number => (1000 * count) / instructions;
      return {
        name,
        facts: factsOf(profile, program),
        mpki: curve.map((point) => perKilo(point.misses)),
        privateMpki: threads > 1 ? curve.map((point) => perKilo(point.privateMisses)) : undefined,
        shares: bins.map((lines) => (misses(Math.floor(lines / 2)) - misses(lines)) / references),
        hits: stack?.hits.map(perKilo),
      };
    }),
  };
}
