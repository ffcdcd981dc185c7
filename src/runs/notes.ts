import type { Policy } from "../../controllers/definition/policy.js";
import { isControlled } from "../../controllers/definition/policy.js";
import type { MachineDescription } from "../../hw/contract/description.js";
import type { Hardware } from "../../hw/contract/hardware.js";
import { SEGMENT_INSTRUCTIONS } from "../../hw/core/segment-writer.js";
import { enforcers } from "../../hw/enforcement/catalogue.js";
import { marksOf } from "../../hw/machine/measurement.js";
import { builtInMonitor } from "../../hw/monitors/catalogue.js";
import { adaptiveRuleOf } from "../../hw/replacement/catalogue.js";
import { grouped, toDigits } from "../base/settings/quantities.js";
import { type CurvePhase, hasPrivateCurves } from "../inputs/curves/phase.js";
import type { Traits } from "../inputs/traces/parsing/format.js";
import { programsOf } from "../setup/inputs.js";
import type { Job } from "../setup/job.js";
import type { OpenInput } from "../setup/open-inputs.js";
import type { Result } from "./result.js";

/** With fewer, a controller's figures are mostly those of its starting allocation. */
export const FEW_EPOCHS = 5;

/** What a reader should know before trusting a result. */
export function notesOn(
  result: Omit<Result, "notes">,
  job: Job,
  policy: Policy,
  inputs: readonly OpenInput[],
): string[] {
  const placements = programsOf(job);
  const notes = byCore(inputs, (open) => {
    const { core, warmup } = placements[inputs.indexOf(open)];
    return [...inputNotes(open, job), ...filteredNotes(open, warmup, result.cores[core].restarts)];
  });
  if (
    isControlled(policy) &&
    !job.planned &&
    job.warmup === 0 &&
    !job.epochs &&
    result.epochs < FEW_EPOCHS
  ) {
    const epochs = result.epochs === 1 ? "one epoch" : `${result.epochs} epochs`;
    notes.push(`${policy.id} had only ${epochs}. Try a shorter --epoch, or more --instructions.`);
  }
  if (result.epochs === job.epochs) {
    notes.push(
      `The run ends after ${job.epochs} epochs, so a faster core or policy ran more instructions.`,
    );
  }
  const { enforcement, llc } = job.machine;
  if (enforcement && enforcers[enforcement].hasOwnReplacement && llc.replacement !== "lru") {
    notes.push(
      `${enforcement} has its own order, so ${llc.replacement} replacement plays no part in it.`,
    );
  }
  if (enforcement && enforcers[enforcement].isBound && job.machine.cores > 1) {
    notes.push(
      `${policy.id} bounds the misses of its own order of accesses. Another policy's timing gives another order.`,
    );
  }
  for (const { core, share, ways, heldWays } of result.control.unrealised ?? []) {
    const advice = enforcement === "way-mask" ? " With --set enforcement=quota-lru they go." : "";
    notes.push(
      `${policy.id} gave ${result.cores[core].name} on core ${core} ${toDigits(ways, 3)} ways, but it held only ${toDigits(heldWays, 3)} for ${Math.round(100 * share)}% of the run. ` +
        `Either it uses only some of the sets, or lines that other cores keep using stay in ways that they have lost.${advice}`,
    );
  }
  if (job.planned) {
    notes.push(
      `${policy.id} is a yardstick and not a bound: a policy that works below the level of ways can beat it. ` +
        "Unless policy.overrun is set, it also takes the ways of cores that are not being measured.",
    );
  }
  if (job.machine.addressSpaces && job.machine.coherence === "none") {
    notes.push(
      "Cores share lines, but coherence is none: a store leaves the other cores' copies in place.",
    );
  }
  if (llc.replacement === "srrip" && job.machine.rrip.fill === "distant") {
    notes.push(
      "srrip gives every new line the longest wait here, as ChampSim's does. For the paper's, set rrip.fill=long.",
    );
  }
  return [...notes, ...(job.notes ?? []), ...plantNotes(job)];
}

export function warningsOn(
  inputs: readonly OpenInput[],
  others: readonly string[] = [],
): Pick<Result, "warnings"> {
  const warnings = [...byCore(inputs, ({ trace }) => trace?.remarks.warnings ?? []), ...others];
  return warnings.length > 0 ? { warnings } : {};
}

/** Cores with the same remark share it. */
function byCore(
  inputs: readonly OpenInput[],
  remarksOn: (input: OpenInput) => readonly string[],
): string[] {
  const namesByRemark = new Map<string, Set<string>>();
  for (const open of inputs) {
    for (const remark of remarksOn(open)) {
      namesByRemark.set(remark, (namesByRemark.get(remark) ?? new Set()).add(open.input.name));
    }
  }
  return [...namesByRemark].map(([remark, names]) => `${[...names].join(", ")}: ${remark}.`);
}

function isUnlikeCurves(machine: MachineDescription): boolean {
  const { l2, llc, memory } = machine;
  const prefetches = llc.prefetcher !== "none" || (l2?.prefetcher ?? "none") !== "none";
  return prefetches || memory.banks > 0 || adaptiveRuleOf(machine) !== undefined;
}

function plantNotes({ on, plant, machine }: Job): string[] {
  const { pace, faults = [], ...amounts } = plant ?? {};
  const disturbances = [
    ...Object.entries(amounts).flatMap(([name, amount]) => (amount ? `${name} ${amount}` : [])),
    ...faults.map((fault) => `the fault ${fault}`),
  ];
  return [
    on === "curves" &&
      `The figures come from curves: memory carries at most ${machine.memory.gbPerSecond} GB/s (memory.gbPerSecond), and reconfiguring takes no time.`,
    on === "curves" &&
      isUnlikeCurves(machine) &&
      "Curves are taken as they are: the machine's replacement policy, prefetchers and banks play no part.",
    on === "curves" &&
      machine.perCore !== undefined &&
      "The cores differ, but each program keeps the CPI and the misses by ways that its curves give.",
    pace === "even" &&
      "All cores run the same instructions in an epoch, so counts compare as MPKI does. With --set plant.pace=free, a faster core counts for more, as on a real machine.",
    disturbances.length > 0 && `The plant has ${disturbances.join(", ")}.`,
  ].filter((note) => note !== false);
}

function curveNotes(
  phases: readonly CurvePhase[],
  { llc, resizable = [] }: MachineDescription,
): string[] {
  const measured = Math.min(...phases.map(({ ipc }) => ipc?.length ?? llc.ways));
  return [
    measured < llc.ways && `measured up to ${measured} ways, and taken as flat from there`,
    !hasPrivateCurves(phases) &&
      resizable.some((level) => level !== "llc") &&
      "no curves for the private caches, so those are not resized",
  ].filter((note) => note !== false);
}

function inputNotes({ input, trace }: OpenInput, { machine, monitors }: Job): string[] {
  if (input.curves) return curveNotes(input.curves, machine);
  if (!trace) return [];
  const { filtered, dependences, branches } = trace.traits;
  const { inclusion } = machine.llc;
  return [
    filtered && "already cache-filtered, so references go straight to the LLC",
    filtered &&
      (machine.l2?.prefetcher ?? "none") !== "none" &&
      "no L2, and so none of its prefetches",
    filtered &&
      inclusion !== "non-inclusive" &&
      `no private lines for an ${inclusion} LLC to track`,
    !dependences && branches && "no dependences in the trace, so loads are taken as independent",
    dependences && !branches && "no branches in the trace, so none is mispredicted",
    !dependences &&
      !branches &&
      "no dependences or branches in the trace, so loads are taken as independent and nothing is mispredicted",
    ...caveatsOn(trace.traits, { monitors, resizable: machine.resizable }),
    "trace" in input &&
      input.trace.thread !== undefined &&
      !machine.addressSpaces &&
      machine.cores > 1 &&
      "each core has its own address space, so threads share no lines",
    ...trace.remarks.notes,
  ].filter((note) => note !== false);
}

/** Where a run from a filtered trace can differ from the run from its source. */
function filteredNotes({ input, trace }: OpenInput, warmup: number, restarts: number): string[] {
  const passes = trace?.storedPasses;
  if (passes === undefined) return [];
  return [
    restarts >= passes &&
      `a restart of a filtered trace repeats its ${passes > 1 ? "last stored pass" : "first pass, with cold private caches"}`,
    marksOf(warmup, input.instructions).some((mark) => mark % SEGMENT_INSTRUCTIONS !== 0) &&
      `a filtered trace has exact counts every ${grouped(SEGMENT_INSTRUCTIONS)} instructions, so the ends of this measurement are interpolated`,
  ].filter((note) => note !== false);
}

/** What a policy with this hardware cannot do, or do well, on such a trace. */
export function caveatsOn(traits: Traits, { monitors = [], resizable = [] }: Hardware): string[] {
  return [
    traits.filtered &&
      resizable.some((level) => level !== "llc") &&
      "no private caches to resize, and no count of their dynamic energy",
    !traits.dependences &&
      monitors.some((id) => builtInMonitor(id)?.measuresMlp) &&
      "the MLP that the monitors see is only an estimate, and too high where loads depend on each other",
  ].filter((caveat) => caveat !== false);
}
