import { map, pipe } from "rxjs";
import { emit, setup } from "xstate";
import * as z from "zod";
import type { CommandOf } from "../../../hw/contract/command.js";
import { idsIn } from "../../../hw/contract/parts.js";
import { replacementPolicies } from "../../../hw/replacement/catalogue.js";
import { DYBDAHL } from "../../definition/credits.js";
import { definePolicy, type EpochEvent } from "../../definition/policy.js";
import { having } from "../../signals/having.js";
import { required } from "../../signals/reading.js";

interface Verdict {
  readonly otherMissesLess: boolean;
}

export const shadowPolicySwitch = definePolicy({
  id: "shadow-policy-switch",
  summary:
    "Switches between LRU and another replacement policy, whichever misses less in a copy of 16 sets",
  credit: DYBDAHL,
  notes: [
    "Its epoch is 2,000 accesses to those sets: ours is the 256,000 to the default LLC that bring so many.",
    "It starts with LRU, and the copy keeps its lines at a switch.",
  ],
  parameters: z.object({
    rule: z
      .enum(idsIn(replacementPolicies))
      .exclude(["lru"])
      .default("freq-lru")
      .describe("The other replacement policy"),
  }),
  hardware: ({ rule }) => ({ replacement: rule, monitors: ["shadow-policy"] }),
  clock: { length: 256_000, unit: "accesses" },
  signals: () =>
    pipe(
      having("shadow-policy"),
      map((sample): Verdict => {
        const { misses, otherMisses } = required(sample, "shadow-policy");
        return { otherMissesLess: otherMisses < misses };
      }),
    ),
  inputs: () => [{ otherMissesLess: true }, { otherMissesLess: false }],
  statechart({ parameters: { rule } }) {
    const types: { events?: EpochEvent<Verdict>; emitted?: CommandOf<"replacement"> } = {};
    return setup({
      types,
      guards: { otherMissesLess: ({ event }) => event.signal.otherMissesLess },
      actions: {
        useLru: emit({ type: "replacement", rule: "lru" }),
        useAlternative: emit({ type: "replacement", rule }),
      },
    }).createMachine({
      initial: "lru",
      states: {
        lru: {
          entry: "useLru",
          on: { epoch: { guard: "otherMissesLess", target: "alternative" } },
        },
        alternative: {
          entry: "useAlternative",
          on: { epoch: { guard: "otherMissesLess", target: "lru" } },
        },
      },
    });
  },
  promises: {
    keeps: ["legal", "deterministic", "recovers"],
    breaks: {
      settles:
        "It has no dead band, so it flaps between replacement policies that miss about as often.",
      noise: "Noise breaks a tie of the two counts.",
      delay: "As without the delay.",
    },
    howOften: { settles: "sometimes", noise: "sometimes", delay: "sometimes" },
  },
});
