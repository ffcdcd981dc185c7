import { AGE_BANDS, LINE_KINDS, TOP_RANK } from "../contract/ages.js";
import type { Partition, ShadowPartition } from "../contract/command.js";
import { sum } from "../contract/counts.js";
import type { MachineDescription } from "../contract/description.js";
import { geometryOf, linesOf, setCount } from "../contract/geometry.js";
import { maskOfWays, waysOfMask } from "../contract/masks.js";
import { lackOfBypass } from "../contract/schemes.js";
import { enforcers } from "../enforcement/catalogue.js";
import { type Fields, isWhole, outOfRange, shown, type Verdict, withoutGates } from "./verdict.js";

/** Thrown within this file only, which keeps each judge a plain list of conditions. */
class Objection extends Error {}

function object(reason: string): never {
  throw new Objection(reason);
}

type Judges = {
  [Type in Partition["type"]]: (
    fields: Fields,
    machine: MachineDescription,
  ) => Extract<Partition, { type: Type }>;
};

const JUDGES: Judges = {
  "way-quotas"(fields, { cores, llc }) {
    const ways = perCore(fields, "ways", cores).map((quota, core) => {
      if (isWhole(quota, 1, Infinity)) return quota;
      const found = typeof quota === "string" ? shown(quota) : `${shown(quota)} ways`;
      return object(`core ${core} gets ${found}, but needs a whole number, 1 or more`);
    });
    expectRoom("quotas", sum(ways), llc.ways, "ways");
    return { type: "way-quotas", ways };
  },

  "way-masks"(fields, { cores, llc }) {
    const masks = perCore(fields, "masks", cores).map((mask, core) => {
      const ways = typeof mask === "string" ? waysOfMask(mask) : undefined;
      const subject = `the mask ${String(mask)} of core ${core}`;
      if (!ways) object(`${subject} is not hexadecimal text, such as "0xff00"`);
      if (ways.length === 0) object(`${subject} has no way`);
      if (ways[ways.length - 1] >= llc.ways) {
        object(`${subject} is wider than the LLC's ${llc.ways} ways`);
      }
      return maskOfWays(ways);
    });
    return { type: "way-masks", masks };
  },

  "insertion-points"(fields, { cores, llc }) {
    const positions = wholes(perCore(fields, "positions", cores), "position", 1, llc.ways);
    if (fields.promotions === undefined) return { type: "insertion-points", positions };
    const promotions = shares(perCore(fields, "promotions", cores), "promotion");
    return { type: "insertion-points", positions, promotions };
  },

  "way-limits"(fields, { cores, llc }) {
    const ways = wholes(perCore(fields, "ways", cores), "limit", 1, llc.ways);
    if (fields.reserved === undefined) return { type: "way-limits", ways };
    const reserved = perCore(fields, "reserved", cores).map((own, core) =>
      whole(own, `the reserve of core ${core}`, 0, ways[core]),
    );
    expectRoom("reserves", sum(reserved), llc.ways, "ways");
    return { type: "way-limits", ways, reserved };
  },

  "set-quotas"(fields, { cores, llc, line, pinning }) {
    const [sets, room] = [setCount(llc, line), llc.ways - pinning.popWays];
    const ways = perCore(fields, "ways", cores).map((bySet, core) =>
      Array.isArray(bySet) && bySet.length === sets
        ? Array.from(bySet, (own, set) => whole(own, `core ${core}'s quota of set ${set}`, 0, room))
        : object(`core ${core} needs a list of ${sets} quotas, one for each set`),
    );
    for (let set = 0; set < sets; set++) {
      const total = sum(ways.map((bySet) => bySet[set]));
      if (total !== room)
        object(`the quotas of set ${set} add up to ${total}, not to its ${room} ways`);
    }
    return { type: "set-quotas", ways };
  },

  "line-targets"(fields, machine) {
    const room = linesOf(geometryOf(machine.llc, machine.line));
    const lines = wholes(perCore(fields, "lines", machine.cores), "target", 0, room);
    expectRoom("targets", sum(lines), room, "lines");
    if (fields.shadows === undefined) return { type: "line-targets", lines };
    const shadows = perCore(fields, "shadows", machine.cores).map((own, core) =>
      shadowPartition(own, core, lines[core]),
    );
    const lack =
      shadows.some(({ share, lines }) => share > 0 && lines === 0) && lackOfBypass(machine);
    return lack
      ? object(`a shadow with no lines ${lack}`)
      : { type: "line-targets", lines, shadows };
  },

  "eviction-probabilities"(fields, { cores }) {
    const probabilities = shares(perCore(fields, "probabilities", cores), "probability");
    const total = sum(probabilities);
    if (Math.abs(total - 1) > 1e-6) object(`the probabilities add up to ${total}, not to 1`);
    return { type: "eviction-probabilities", probabilities };
  },

  "line-ranks"(fields, { cores }) {
    const [fresh, reused] = LINE_KINDS.map((kind) =>
      perCore(fields, kind, cores).map((ranks, core) =>
        Array.isArray(ranks) && ranks.length === AGE_BANDS
          ? Array.from(ranks, (rank) => whole(rank, `a ${kind} rank of core ${core}`, 0, TOP_RANK))
          : object(
              `core ${core} needs a list of ${AGE_BANDS} ${kind} ranks, one for each age band`,
            ),
      ),
    );
    return { type: "line-ranks", fresh, reused };
  },

  "set-ranges"(fields, { cores, llc, line, enforcement }) {
    const room = setCount(llc, line);
    const sets = wholes(perCore(fields, "sets", cores), "range", 0, room);
    const shared =
      fields.shared === undefined ? undefined : whole(fields.shared, "shared", 0, room);
    expectRoom("ranges", sum(sets) + (shared ?? 0), room, "sets");
    if (shared && enforcement === "set-partition") object("set-partition has no shared range");
    return { type: "set-ranges", sets, ...(shared !== undefined && { shared }) };
  },
};

export const PARTITION_TYPES = [
  "way-quotas",
  "way-masks",
  "insertion-points",
  "way-limits",
  "set-quotas",
  "line-targets",
  "eviction-probabilities",
  "line-ranks",
  "set-ranges",
] as const satisfies readonly Partition["type"][];

export function judgePartition(
  type: Partition["type"],
  fields: Fields,
  machine: MachineDescription,
): Verdict<Partition> {
  try {
    const command = JUDGES[type](fields, machine);
    const { enforcement } = machine;
    if (!enforcement) object("the LLC has no enforcement; name one in the policy's hardware");
    if (!enforcers[enforcement].commands.includes(type)) {
      object(`the enforcement ${enforcement} cannot take ${type}`);
    }
    return withGate(command, fields.gate, machine);
  } catch (error) {
    if (error instanceof Objection) return { illegal: error.message };
    throw error;
  }
}

function withGate(
  command: Partition,
  gate: unknown,
  machine: MachineDescription,
): Verdict<Partition> {
  if (gate === undefined || gate === false) return { command };
  if (gate !== true) object(`gate is ${shown(gate)}, but must be true or false`);
  const { type } = command;
  if (type !== "way-quotas" && type !== "way-masks" && type !== "set-ranges") {
    object(`${type.replace("-", " ")} leave no way to gate`);
  }
  return withoutGates("llc", machine) ?? { command: { ...command, gate } };
}

function shadowPartition(value: unknown, core: number, most: number): ShadowPartition {
  const fields: Fields = typeof value === "object" ? { ...value } : {};
  return {
    share: share(fields.share, `the shadow's share of core ${core}`),
    lines: whole(fields.lines, `the shadow's lines of core ${core}`, 0, most),
  };
}

function perCore(fields: Fields, name: string, cores: number): unknown[] {
  const list = fields[name];
  if (Array.isArray(list) && list.length === cores) return [...list];
  return object(`${name} must be a list of ${cores}, one for each core`);
}

function whole(value: unknown, what: string, least: number, most: number): number {
  return isWhole(value, least, most) ? value : object(outOfRange(what, value, least, most).illegal);
}

function wholes(list: readonly unknown[], what: string, least: number, most: number): number[] {
  return list.map((value, core) => whole(value, `the ${what} of core ${core}`, least, most));
}

function share(value: unknown, what: string): number {
  if (typeof value === "number" && value >= 0 && value <= 1) return value;
  return object(`${what} is ${shown(value)}, but must be a number from 0 to 1`);
}

function shares(list: readonly unknown[], what: string): number[] {
  return list.map((value, core) => share(value, `the ${what} of core ${core}`));
}

function expectRoom(what: string, total: number, room: number, unit: string): void {
  if (total > room) object(`the ${what} add up to ${total} ${unit}, but the LLC has ${room}`);
}
