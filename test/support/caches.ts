import fc from "fast-check";
import { Hierarchy } from "../../hw/cache/hierarchy.js";
import { SharedCache } from "../../hw/cache/shared-cache.js";
import { Core } from "../../hw/core/core.js";
import { Actuator } from "../../hw/machine/actuator.js";
import { Memory } from "../../hw/memory/memory.js";
import { monitors } from "../../hw/monitors/catalogue.js";
import { Random } from "../../hw/random.js";
import { halves, machineWith, NO_PRIVATE_CACHES, times } from "./machine.js";

/** The real caches without cores, so that a test decides the order of the accesses. */
export function buildCaches(description, monitorIds = ["umon"]) {
  const { width } = description.core;
  const memory = new Memory(description);
  const llc = new SharedCache(description, memory, new Random(1, 3));
  const cores = times(description.cores, (core) => new Hierarchy(description, llc, core, 1));
  const pipelines = cores.map((caches) => new Core(description, caches));
  const attached = monitorIds.map((id) =>
    monitors[id].create(description, { llc, cores, pipelines }, new Random(1)),
  );
  const actuator = new Actuator(description, pipelines, llc, memory);
  const read = (core = 0) =>
    Object.assign({}, ...attached.map((each) => each.readCore?.(core) ?? each.readChip()));
  const lineOf = (address: bigint) => halves(address | BigInt(description.line - 1));
  const numbered = (line: number) => [
    ((line + 1) * description.line - 1) | 0,
    Math.floor((line * description.line) / 2 ** 32),
  ];
  const slotsOf = (core: number, line: number) =>
    [...llc.array.tags.keys()].filter((slot) => llc.array.holds(slot, ...numbered(line), core));
  return {
    llc,
    cores,
    lineOf,
    apply: (command, now = 0) => actuator.apply(command, now),
    read,
    umon: (core = 0) => read(core).umon,
    events: (core = 0) => llc.countsOf(core).llcEvents,
    /** Ends an epoch at this cycle, and gives the share of the LLC that was awake. */
    endEpoch(cycle = 0) {
      const awake = llc.endEpoch(cycle * width);
      for (const monitor of attached) monitor.endEpoch?.();
      return awake;
    },
    counts: (core = 0) => ({
      ...cores[core].counts(),
      llc: { ...llc.counters[core] },
      memory: { ...memory.counters[core] },
    }),
    /** Loads a line by its number, and says whether the LLC had it. */
    load(core: number, line: number, cycle = 0) {
      const before = llc.misses;
      cores[core].dataSide.read(...numbered(line), cycle * width);
      return llc.misses === before;
    },
    /** The same by one instruction, and with any prefetches that follow. */
    loadBy(pc: number, line: number, core = 0, cycle = 0) {
      const before = llc.misses;
      cores[core].origin.pc = pc;
      cores[core].dataSide.read(...numbered(line), cycle * width);
      cores[core].prefetch(cycle * width, pipelines[core].mshrs);
      return llc.misses === before;
    },
    store: (core: number, line: number, cycle = 0) =>
      cores[core].dataSide.write(...numbered(line), cycle * width),
    /** The cycles that a load at this cycle takes. */
    time: (core: number, line: number, cycle: number) =>
      cores[core].dataSide.read(...numbered(line), cycle * width) / width - cycle,
    slotsOf,
    holds: (core: number, line: number) => slotsOf(core, line).length > 0,
    /** All that the LLC holds. */
    content: () =>
      [...llc.array.tags.keys()]
        .filter((slot) => llc.array.tags[slot] !== 0)
        .map((slot) => ({
          slot,
          set: Math.floor(slot / llc.array.ways),
          core: llc.array.owners[slot],
          line: Math.floor(llc.array.tags[slot] / description.line),
          isDirty: llc.array.dirty[slot] === 1,
        })),
  };
}

/** An LLC alone, with exact shadow tags. */
export function buildLlc({ sets = 1, ways, cores = 1, enforcement, settings = {}, monitors }) {
  const llc = { size: sets * ways * 64, ways };
  const all = { ...NO_PRIVATE_CACHES, llc, "umon.sets": "all", ...settings };
  return buildCaches(machineWith(all, cores, enforcement), monitors);
}

/** Makes one access, and gives the time at which it is done. */
export function perform(caches, { core, kind, address }, now) {
  const { instructionSide, dataSide } = caches.cores[core];
  if (kind === "store") return dataSide.write(...caches.lineOf(address), now);
  return (kind === "fetch" ? instructionSide : dataSide).read(...caches.lineOf(address), now);
}

/** Pairs of a core and a line's number. */
export function loads(cores: number, lines: number, maxLength = 300) {
  return fc.array(fc.tuple(fc.nat(cores - 1), fc.nat(lines - 1)), { maxLength, size: "max" });
}

/** Fills a one-set LLC from a list such as "A1 B1 A2", the most recent first. A is core 0. */
export function fillWith(caches, list: string) {
  for (const name of list.split(" ").reverse()) caches.load(...named(name));
}

export function named(name: string): [number, number] {
  return [name.charCodeAt(0) - 65, Number(name.slice(1))];
}

/** Those of a list that a miss on this line evicts. */
export function evictedBy(caches, list: string, name: string) {
  caches.load(...named(name));
  return list
    .split(" ")
    .filter((each) => !caches.holds(...named(each)))
    .join(" ");
}

/** A plain LRU cache, as lists. It says whether an access hits. */
export function lruModel(sets: number, ways: number) {
  const stacks = times(sets, () => []);
  return (core: number, line: number) => {
    const [stack, key] = [stacks[line % sets], `${core}:${line}`];
    const isHit = stack.includes(key);
    stacks[line % sets] = [key, ...stack.filter((each) => each !== key)].slice(0, ways);
    return isHit;
  };
}
