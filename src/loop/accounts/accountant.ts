import type { AnyStateMachine, AnyTransitionDefinition } from "xstate";
import type { Explanation, Policy, Setup, Step } from "../../../controllers/definition/policy.js";
import { LEVELS } from "../../../hw/contract/description.js";
import type { Sample } from "../../../hw/contract/sample.js";
import { toDigits } from "../../base/settings/quantities.js";
import { isMapping } from "../../base/settings/settings.js";
import type { Account, Outline } from "./data.js";
import { type Outlined, outlineOf } from "./outline.js";
import { tablesOf } from "./tables.js";

/** Turns a controller's steps into plain data, which says why each went as it did. */
export class Accountant {
  private readonly outlined: Outlined;

  constructor(
    private readonly policy: Policy,
    private readonly setup: Setup,
    statechart: AnyStateMachine,
  ) {
    this.outlined = outlineOf(statechart);
  }

  get outline(): Outline {
    return this.outlined.outline;
  }

  /** `step` is absent if the pipeline made no signal of the sample. */
  accountOf(
    sample: Sample,
    transitions: readonly AnyTransitionDefinition[],
    step: Step<unknown> | undefined,
  ): Account {
    const arrows = transitions.flatMap((each) => this.outlined.arrowsOf.get(each) ?? []);
    if (!step) return { arrows };
    const { signal } = step;
    const { reason, values = signal, missCurves } = this.explanationOf(step);
    const tables = tablesOf(values, this.setup.machine.cores, sample);
    const budget = isMapping(signal) ? signal.budget : undefined;
    return {
      arrows,
      ...(reason && { reason: String(reason) }),
      ...(Object.keys(tables).length > 0 && { tables }),
      ...(missCurves && { missCurves: curvesIn(missCurves) }),
      ...(typeof budget === "number" && Number.isFinite(budget) && { budget }),
    };
  }

  private explanationOf(step: Step<unknown>): Explanation {
    const given = this.policy.explain?.(step, this.setup) ?? {};
    if (typeof given === "string") return { reason: given };
    if (typeof given === "object") return given;
    throw new Error("its explain function must return a sentence or an object");
  }
}

function curvesIn(given: NonNullable<Explanation["missCurves"]>): Account["missCurves"] {
  const levels = LEVELS.flatMap((level) => {
    const curves = given[level]?.map((own) => own.map((count) => toDigits(count, 5) || 0));
    return curves ? [[level, curves]] : [];
  });
  return { label: String(given.label), levels: Object.fromEntries(levels) };
}
