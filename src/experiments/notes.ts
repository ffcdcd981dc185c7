import type { Policy } from "../../controllers/policy.js";
import type { OpenInput } from "./inputs.js";
import type { Job } from "./job.js";
import type { Result } from "./result.js";

/** With fewer, a controller's figures are mostly those of its starting allocation. */
const FEW_EPOCHS = 5;

/** What a reader should know before trusting a result. Cores with the same note share it. */
export function notesOn(
  result: Omit<Result, "notes">,
  job: Job,
  policy: Policy,
  inputs: readonly OpenInput[],
): string[] {
  const namesByNote = new Map<string, Set<string>>();
  for (const open of inputs) {
    for (const note of inputNotes(open, job)) {
      namesByNote.set(note, (namesByNote.get(note) ?? new Set()).add(open.input.name));
    }
  }
  const notes = [...namesByNote].map(([note, names]) => `${[...names].join(", ")}: ${note}.`);
  if (policy.signals && job.warmup === 0 && result.epochs < FEW_EPOCHS) {
    const epochs = result.epochs === 1 ? "one epoch" : `${result.epochs} epochs`;
    notes.push(`${policy.id} had only ${epochs}. Try a shorter --epoch, or more --instructions.`);
  }
  return notes;
}

function inputNotes({ trace }: OpenInput, { machine }: Job): string[] {
  if (!trace) return [];
  const { filtered, hasDependences } = trace.format;
  const { resizable = [] } = machine;
  const { inclusion } = machine.llc;
  return [
    filtered && "already cache-filtered, so references go straight to the LLC",
    filtered &&
      resizable.some((level) => level !== "llc") &&
      "no private caches to resize, and no count of their dynamic energy",
    filtered &&
      inclusion !== "non-inclusive" &&
      `no private lines for an ${inclusion} LLC to track`,
    !hasDependences && "no dependences in the trace, so loads are taken as independent",
    ...trace.notes,
  ].filter((note) => note !== false);
}
