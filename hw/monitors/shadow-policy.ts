import * as z from "zod";
import { adaptiveRuleOf, builtInReplacement } from "../replacement/catalogue.js";
import { Access, type ChipMonitor } from "../seams/monitor.js";
import { EMPTY, NONE } from "../tables/sentinels.js";
import { TagArray, WayList } from "../tables/tag-array.js";
import { CounterRows } from "./counter-rows.js";
import { count } from "./readings.js";

const COPIED_SETS = 16;

const reading = z.object({ accesses: count, misses: count, otherMisses: count });

/** Dybdahl's duplicate tags. They keep their lines when the two rules change places. */
export const shadowPolicy: ChipMonitor<"shadow-policy", typeof reading> = {
  kind: "monitor",
  id: "shadow-policy",
  summary:
    "The misses of the LLC's 16 lowest sets, and of a copy under the rule that is not in force",
  scope: "chip",
  reading,
  watchesSets: true,
  whyNot: (machine) =>
    adaptiveRuleOf(machine)?.canRest
      ? undefined
      : `needs freq-lru or wong-baer replacement, and the LLC has ${machine.llc.replacement}`,
  attach(machine, { llc }, random) {
    const { request } = llc;
    const { ways, addressing } = llc.array;
    const array = new TagArray({ sets: Math.min(COPIED_SETS, llc.array.sets), ways }, addressing);
    const rule = builtInReplacement(machine.llc.replacement).attach({
      machine,
      array,
      random,
      request,
      parts: llc.parts,
      tally: () => new Float64Array(machine.cores),
    });
    const every = WayList.first(ways);
    const counts = new CounterRows(1, 3);
    const fill = (set: number): void => {
      rule.miss?.(set);
      const empty = array.findEmpty(set, every);
      const way = empty === NONE ? rule.victim(set, every) : empty;
      if (way === NONE) return;
      if (array.tags[set * ways + way] !== EMPTY) array.remove(set * ways + way);
      array.place(set * ways + way, request.tag, request.high, request.core, 0);
      rule.fill(set, way);
    };
    llc.watch({
      observe(access, core, tag, high, slot) {
        const { set } = llc.organisation;
        if (set >= array.sets) return;
        rule.isOn = llc.replacement.isOn === false;
        const way = array.find(set, tag, high, core);
        if (way === NONE) fill(set);
        else rule.hit(set, way);
        if (access === Access.Victim) return;
        counts.count(0, 0);
        if (slot === NONE) counts.count(0, 1);
        if (way === NONE) counts.count(0, 2);
      },
    });
    return {
      read() {
        const [accesses, misses, otherMisses] = counts.take(0);
        return { accesses, misses, otherMisses };
      },
    };
  },
};
