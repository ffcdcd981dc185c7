import * as z from "zod";
import { sum } from "../../../hw/contract/counts.js";
import { evenSplit } from "../../allocators/even-split.js";
import { MORETO } from "../../definition/credits.js";
import { definePolicy, type Setup } from "../../definition/policy.js";
import { admit, admitting, type Grants } from "./admission.js";
import { bestFor, objective } from "./objectives.js";
import { fullSpeed, type Projections, projections, waysFor } from "./projection.js";
import { overlongList, serviceOf, targets } from "./service.js";

const waysByCore = z.array(z.int().min(1)).optional();

const parameters = z.object({
  minimum: waysByCore.describe(
    "From core 0 on: the ways that it asks for; by default half an even share",
  ),
  maximum: waysByCore.describe("From core 0 on: the most that it may have; by default all"),
  targets: targets.optional(),
  excess: z
    .enum(["share", "gate"])
    .default("share")
    .describe("What becomes of the ways that no request takes"),
  objective,
});

type Given = Setup<z.output<typeof parameters>>;

function limitsOf({
  machine: { cores, llc },
  parameters,
}: Given): Record<"least" | "most", number[]> {
  const { minimum = [], maximum = [] } = parameters;
  const most = Array.from({ length: cores }, (_, core) =>
    Math.min(llc.ways, maximum[core] ?? llc.ways),
  );
  const usual = Math.ceil(llc.ways / cores / 2);
  return { least: most.map((own, core) => minimum[core] ?? Math.min(usual, own)), most };
}

function grant(curves: Projections, before: Grants, given: Given): Grants {
  const { targets = [], excess, objective } = given.parameters;
  const limits = limitsOf(given);
  const requests = curves.map((curve, core) => {
    const needed = waysFor(curve, (targets[core] ?? 0) * fullSpeed(curve));
    return Math.min(limits.most[core], Math.max(limits.least[core], needed));
  });
  const bound = admit(requests, before.bound, given.machine.llc.ways);
  const least = requests.map((own, core) => (bound[core] ? own : 1));
  const most = excess === "gate" ? requests : limits.most;
  return { bound, ways: bestFor(objective, curves, before.ways, { least, most }) };
}

/** Before there is a prediction: the minima that fit, and the rest as evenly as the maxima allow. */
function firstGrants(given: Given): Grants {
  const { cores, llc } = given.machine;
  const { least, most } = limitsOf(given);
  const bound = admit(least, Array(cores).fill(false), llc.ways);
  const ways = least.map((own, core) => (bound[core] ? own : 1));
  for (const [core, even] of evenSplit(llc.ways, cores).entries()) {
    ways[core] += Math.max(
      0,
      Math.min(Math.min(even, most[core]) - ways[core], llc.ways - sum(ways)),
    );
  }
  return { bound, ways };
}

export const vpm = definePolicy({
  id: "vpm",
  summary: "Virtual private machines: admits each core's request for ways, and shares the excess",
  credit: `Nesbit et al.'s framework, as described by ${MORETO}`,
  notes: [
    "The source gives no algorithm. Ours covers the LLC's ways only, and a lower core has the higher priority.",
    "A core asks for its minimum, or for what its target needs if that is more. One that is refused gets what is left over.",
  ],
  parameters,
  hardware: ({ maximum, excess }) => ({
    monitors: ["opacu", "cpi"],
    ...(maximum || excess === "gate"
      ? { resizable: ["llc"], enforcement: "way-ownership" }
      : { enforcement: "way-mask" }),
  }),
  refuse(given) {
    const { minimum, maximum, targets } = given.parameters;
    const { least, most } = limitsOf(given);
    const core = least.findIndex((own, i) => own > most[i]);
    return core < 0
      ? overlongList({ minimum, maximum, targets }, given.machine.cores)
      : `policy.minimum gives core ${core} ${least[core]} ways, but it can have at most ${most[core]}`;
  },
  signals: ({ machine }) => projections(machine),
  statechart: (given) =>
    admitting(
      firstGrants(given),
      (curves: Projections, before) => grant(curves, before, given),
      (ways) => ({ type: "way-quotas", ways, gate: given.machine.resizable?.includes("llc") }),
    ),
  promises(given) {
    const { least } = limitsOf(given);
    const { targets = [] } = given.parameters;
    const isSure = targets.length === 0 && sum(least) <= given.machine.llc.ways;
    return {
      minWays: isSure ? Math.min(...least) : 1,
      service: serviceOf(targets),
      keeps: ["legal", "deterministic", "no-starvation"],
      breaks: {
        settles: "Two cores with nearly equal curves swap a way in every epoch.",
        recovers: "Where shadow tags promise more than the ways give, it sees no need to move.",
        noise: "Nothing damps it, so noise moves ways between cores whose curves are nearly equal.",
        delay: "As without the delay.",
      },
      howOften: { settles: "sometimes", recovers: "rarely", delay: "sometimes" },
    };
  },
});
