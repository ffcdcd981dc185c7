import fc from "fast-check";
import { byPrivateLevel } from "../../hw/cache/hierarchy.js";
import { SharedCache } from "../../hw/cache/shared-cache.js";
import { knobsAfter } from "../../hw/commands/effects.js";
import { CoupledCore } from "../../hw/core/coupled-core.js";
import { Actuator } from "../../hw/machine/actuator.js";
import { Transfers } from "../../hw/memory/transfers.js";
import { builtInMonitor } from "../../hw/monitors/catalogue.js";
import { Random } from "../../hw/tables/random.js";
import { Op } from "../../hw/timing/events.js";
import { Moment } from "../../hw/timing/moment.js";
import { halves, Kind, machineWith, NO_PRIVATE_CACHES, times } from "./machine.js";

const AT_ONCE = new Moment();

/** A core with no program. Each request issues as it is made, and its access goes on from the true answer. */
class DrivenCore extends CoupledCore {
  /** Gives the time at which a load or fetch has its data. */
  access(kind, tag, high, now, pc = 0) {
    const side = kind === "fetch" ? this.caches.instructionSide : this.caches.dataSide;
    const at = new Moment();
    at.time = this.now = now;
    // A resize has stalled the core, but the test says when an access comes.
    this.second.delay = 0;
    this.first.origin.kind = kind === "store" ? Kind.Store : Kind.Load;
    this.first.origin.pc = pc;
    if (kind === "write-back") side.takeVictim(tag, high, true);
    else if (kind === "store") side.write(tag, high, at);
    else side.read(tag, high, at);
    this.loaded(AT_ONCE);
    return at.time;
  }

  request(op, tag, high, at) {
    const { queue } = this.second;
    super.request(op, tag, high, AT_ONCE);
    while (queue.oldest <= queue.last) this.second.issueNext();
    if (op < Op.WriteBack) at.time = queue.doneAt(queue.last);
  }

  wait() {}
}

/** The real caches without programs, so that a test decides the order and the times of the accesses. */
export function buildCaches(description, monitorIds = ["umon"]) {
  const { width } = description.core;
  const memory = new Transfers(description);
  const llc = new SharedCache(description, memory, new Random(1, 3));
  const pipelines = times(description.cores, (core) => {
    const pipeline = new DrivenCore(description, llc, core, undefined, 1);
    // No access waits for an MSHR, though a prefetcher sees how many are held.
    Object.defineProperty(pipeline.second.queue.mshrs, "freeAt", { value: 0 });
    return pipeline;
  });
  const cores = pipelines.map(({ caches }) => caches);
  const attached = monitorIds.map((id) => [
    id,
    builtInMonitor(id).attach(description, { llc, cores: pipelines }, new Random(1)),
  ]);
  const actuator = new Actuator(description, pipelines, llc);
  const read = (core = 0) =>
    Object.fromEntries(attached.map(([id, monitor]) => [id, monitor.read(core)]));
  const lineOf = (address: bigint) => halves(address | BigInt(description.line - 1));
  const numbered = (line: number) => [
    ((line + 1) * description.line - 1) | 0,
    Math.floor((line * description.line) / 2 ** 32),
  ];
  const access = (kind, core: number, line: number, cycle = 0, pc = 0) => {
    const [tag, high] = numbered(line);
    return pipelines[core].access(kind, tag, high, cycle * width, pc);
  };
  const loadBy = (pc: number, line: number, core = 0, cycle = 0) => {
    const before = llc.misses;
    access("load", core, line, cycle, pc);
    return llc.misses === before;
  };
  const slotsOf = (core: number, line: number) =>
    [...llc.array.tags.keys()].filter((slot) => llc.array.holds(slot, ...numbered(line), core));
  return {
    llc,
    cores,
    pipelines,
    lineOf,
    apply: (command, now = 0) =>
      actuator.follow(knobsAfter(actuator.knobs, command, description), now),
    read,
    umon: (core = 0) => read(core).umon,
    events: (core = 0) => llc.countsOf(core).llcEvents,
    /** Ends an epoch at this cycle, and gives the share of the LLC that was awake. */
    endEpoch(cycle = 0) {
      const awake = llc.endEpoch(cycle * width);
      for (const [, monitor] of attached) monitor.endEpoch?.();
      return awake;
    },
    counts: (core = 0) => ({
      ...byPrivateLevel(cores[core], ({ counters }) => ({ ...counters })),
      prefetches: pipelines[core].counts(0).prefetches,
      llc: { ...llc.counters[core] },
      memory: { ...memory.counters[core] },
    }),
    /** Loads a line by its number, and says whether the LLC had it. */
    load: (core: number, line: number, cycle = 0) => loadBy(0, line, core, cycle),
    /** The same by one instruction. */
    loadBy,
    store: (core: number, line: number, cycle = 0) => access("store", core, line, cycle),
    /** Hands a dirty line to the core's first data cache, as a cache above it would. */
    writeBack: (core: number, line: number) => access("write-back", core, line),
    /** The cycles that a load at this cycle takes. */
    time: (core: number, line: number, cycle: number) =>
      access("load", core, line, cycle) / width - cycle,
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

/** Makes one access at this tick. Gives the tick at which a load or fetch has its data. */
export function perform(caches, { core, kind, address }, now) {
  return caches.pipelines[core].access(kind, ...caches.lineOf(address), now);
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
