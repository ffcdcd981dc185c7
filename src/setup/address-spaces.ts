import type { Setting } from "../base/settings/settings.js";
import { parsePhases } from "../inputs/workloads/phases.js";
import type { Input } from "./inputs.js";

/** The threads of one program share an address space. A user's setting overrides that. */
export function addressSpacesOf(inputs: readonly Input[]): Setting[] {
  const programs = inputs.map(programOf);
  const threadOf = (input: Input): unknown => ("trace" in input ? input.trace.thread : input.core);
  // Copies of one thread are programs of their own.
  const value = programs.map((program) => {
    const threads = inputs.filter((_, other) => programs[other] === program).map(threadOf);
    return program !== undefined && new Set(threads).size > 1 ? programs.indexOf(program) + 1 : 0;
  });
  return value.some((space) => space > 0)
    ? [{ path: "addressSpaces", value, origin: "the threads" }]
    : [];
}

/** Undefined for a core that is no thread. */
function programOf(input: Input): string | undefined {
  if ("trace" in input) {
    const { path, member, thread } = input.trace;
    return thread === undefined ? undefined : JSON.stringify([path, member]);
  }
  if (!("workload" in input)) return undefined;
  if (input.thread !== undefined) return String(input.core - input.thread);
  const phases = parsePhases(input.workload);
  return phases.some(({ workload }) => workload.sharesData) ? input.name : undefined;
}
