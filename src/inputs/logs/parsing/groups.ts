import { idsOf } from "../../../../controllers/definition/ids.js";
import { sum } from "../../../../hw/contract/counts.js";
import { InputError, quote } from "../../../base/errors.js";
import { counted } from "../../../base/settings/quantities.js";
import { CHIP_COUNTERS, CORE_COUNTERS, type Counters, sumWhole } from "./counters.js";
import { cpusInList, cpusNamed } from "./cpus.js";
import type { Interval, Place } from "./interval.js";

/** Each has a name, and a list of CPUs such as `0-3,8` or of the log's own names for its cores. */
export type GroupChoice = readonly (readonly [name: string, members: string])[];

const MOST_LISTED = 6;

function listed(names: readonly string[]): string {
  const more = names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : "";
  return names.slice(0, MOST_LISTED).join(", ") + more;
}

/** Picks places of a log, and joins them into groups. */
export class Groups {
  private readonly names: string[] = [];
  /** By a CPU's number, or by a place's name in lower case. */
  private readonly groupOfMember = new Map<string, string>();
  private readonly groupOfPlace = new Map<string, string | undefined>();
  private readonly met = new Set<string>();

  constructor(choice: GroupChoice) {
    for (const [name, list] of choice) {
      if (this.names.includes(name)) throw new InputError(`--group names ${quote(name)} twice`);
      this.names.push(name);
      const members = list
        .split(",")
        .flatMap((each) => cpusInList(each.trim())?.map(String) ?? each.trim().toLowerCase());
      for (const member of members) {
        const other = this.groupOfMember.get(member) ?? name;
        if (other !== name)
          throw new InputError(`--group puts ${quote(member)} in both ${other} and ${name}`);
        this.groupOfMember.set(member, name);
      }
    }
  }

  joined(interval: Interval): Interval {
    const places = this.names.flatMap((name) => {
      const members = interval.places.filter((place) => this.groupOf(place.name) === name);
      return members.length > 0 ? join(name, members) : [];
    });
    // The machine's own counts include the CPUs that are left out.
    const whole = Object.fromEntries(idsOf(CHIP_COUNTERS).map((id) => [id, interval.whole[id]]));
    return { ...interval, places, whole };
  }

  /** Once the first intervals are joined. It gives a note on the places that are left out. */
  review(label: string): string | undefined {
    const places = [...this.groupOfPlace.keys()];
    const lacking = [...this.groupOfMember.keys()].filter((member) => !this.met.has(member));
    if (lacking.length > 0) {
      throw new InputError(
        `--group names ${listed(lacking.map((member) => quote(member)))}, which ${label} lacks. Its cores are ${listed(places) || "none"}`,
      );
    }
    const others = places.filter((place) => this.groupOfPlace.get(place) === undefined);
    return others.length > 0
      ? `No group has ${counted(others.length, "core")} of the log: ${listed(others)}.`
      : undefined;
  }

  private groupOf(place: string): string | undefined {
    if (this.groupOfPlace.has(place)) return this.groupOfPlace.get(place);
    const name = place.toLowerCase();
    const members = this.groupOfMember.has(name) ? [name] : (cpusNamed(name)?.map(String) ?? []);
    const [group, ...others] = new Set(members.map((member) => this.groupOfMember.get(member)));
    if (others.length > 0) {
      throw new InputError(
        `the log counts the CPUs ${place} together, so --group must put all of them in one group, or none`,
      );
    }
    for (const member of members) this.met.add(member);
    this.groupOfPlace.set(place, group);
    return group;
  }
}

function join(name: string, members: readonly Place[]): Place {
  if (members.length === 1) return { ...members[0], name };
  // An offline CPU or a sleeping thread has no count at all, and adds nothing.
  const active = members.filter(({ counters }) =>
    Object.values(counters).some((value) => value !== undefined),
  );
  const shared = <Value>(read: (place: Place) => Value): Value | undefined =>
    members.every((place) => read(place) === read(members[0])) ? read(members[0]) : undefined;
  const counters: Counters = {};
  for (const counter of idsOf(CORE_COUNTERS)) {
    // An event of a socket or a cache comes with only one of its CPUs.
    const having = active.filter((place) => counter in place.counters);
    counters[counter] = sumWhole(having.map((place) => place.counters[counter]));
  }
  const weighted = sumWhole(active.map(({ counters: { ipc }, cpus = 1 }) => ipc && ipc * cpus));
  const isCounted = counters.instructions !== undefined && counters.cycles !== undefined;
  counters.ipc = isCounted
    ? undefined
    : weighted && weighted / sum(active.map(({ cpus = 1 }) => cpus));
  counters.llcWays = shared((place) => place.counters.llcWays);
  return {
    name,
    counters,
    cpus: sumWhole(members.map(({ cpus }) => cpus)),
    mask: shared(({ mask }) => mask),
    bandwidth: shared(({ bandwidth }) => bandwidth),
  };
}
