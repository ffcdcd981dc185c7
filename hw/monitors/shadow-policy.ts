import * as z from "zod";
import type { MachineDescription } from "../contract/description.js";
import { ReplacementSwitch } from "../replacement/switch.js";
import { Access, type ChipMonitor } from "../seams/monitor.js";
import { EMPTY, NONE } from "../tables/sentinels.js";
import { TagArray, WayList } from "../tables/tag-array.js";
import { CounterRows } from "./counter-rows.js";
import { count } from "./readings.js";
import { llcSets, sparseTable } from "./storage.js";

const COPIED_SETS = 16;

const reading = z.object({ accesses: count, misses: count, otherMisses: count });

function otherRuleOf({ alternatives = ["lru"] }: MachineDescription): string {
  return alternatives[0];
}

/** Dybdahl's duplicate tags. They keep their lines when the two rules change places. */
export const shadowPolicy: ChipMonitor<"shadow-policy", typeof reading> = {
  kind: "monitor",
  id: "shadow-policy",
  summary:
    "The misses of the LLC's 16 lowest sets, and of a copy under the replacement policy that is not in force",
  scope: "chip",
  reading,
  watchesSets: true,
  whyNot: (machine) =>
    otherRuleOf(machine) === machine.llc.replacement
      ? "needs a second replacement policy beside lru. Set llc.replacement"
      : undefined,
  tables: (machine) => [
    { ...sparseTable(machine, Math.max(1, llcSets(machine) / COPIED_SETS)), isShared: true },
  ],
  attach(machine, { llc }, random) {
    const { request } = llc;
    const { ways, addressing } = llc.array;
    const array = new TagArray({ sets: Math.min(COPIED_SETS, llc.array.sets), ways }, addressing);
    const [own, other] = [machine.llc.replacement, otherRuleOf(machine)];
    const tally = (): Float64Array => new Float64Array(machine.cores);
    const context = { machine, array, random, request, parts: llc.parts, tally };
    const rule = new ReplacementSwitch(context, llc.parts.replacement(own));
    rule.add(llc.parts.replacement(other));
    let inForce: string | undefined;
    const every = WayList.first(ways);
    const counts = new CounterRows(1, 3);
    const fill = (set: number): void => {
      rule.miss(set);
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
        if (inForce !== llc.rule) rule.use(llc.rule === own ? other : own);
        inForce = llc.rule;
        const { isEarly } = request;
        const way = array.find(set, tag, high, core);
        if (way === NONE) fill(set);
        else rule.hit(set, way);
        request.isEarly = isEarly;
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
