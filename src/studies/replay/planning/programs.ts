import { InputError } from "../../../base/errors.js";
import type { MeasuredCurves } from "../../../inputs/curves/measured.js";
import type { CurvePhase } from "../../../inputs/curves/phase.js";
import { namesIn, programNamed } from "../../../setup/measured-mix.js";
import type { CoreInput } from "../../../setup/request.js";

/** Each core's program: as named, or the one of the core's own name, or the file's in their order. */
export function programsFor(
  names: readonly string[],
  given: readonly CoreInput[] | undefined,
  file: MeasuredCurves,
): { name: string; phase: CurvePhase }[] {
  const all = [...file.programs.keys()];
  const chosen =
    namesIn(given, file) ?? (names.every((name) => file.programs.has(name)) ? names : all);
  if (chosen.length !== names.length && chosen.length !== 1) {
    const example = names.map((_, i) => all[i % all.length]).join(",");
    throw new InputError(
      `the log's cores (${names.join(", ")}) each need one program of ${file.path}, but ${chosen.length} are ${given ? "named" : "there"}. ` +
        `Name them in that order, as in --workload ${example}`,
    );
  }
  return names
    .map((_, i) => chosen[i] ?? chosen[0])
    .map((name) => ({ name, phase: programNamed(name, file) }));
}
