// The model of docs/model.md, written to be obvious and not fast: lines are BigInts, a set is a list
// of objects, and a core keeps the completion time of every instruction. It shares no code with hw/
// but the random number generator.
import { Random } from "../../hw/random.js";
import { Kind } from "./machine.js";

class SlowCache {
  sets = new Map();
  /** Per owner. */
  counts = [];
  quotas;
  masks;
  above = [];

  constructor(description, machine, next, random) {
    Object.assign(this, description, { next, random });
    this.setCount = BigInt(description.size / description.ways / machine.line);
    this.ticks = description.latency * machine.core.width;
  }

  count(core) {
    this.counts[core] ??= { accesses: 0, misses: 0, writebacks: 0 };
    return this.counts[core];
  }

  set(line) {
    const index = line % this.setCount;
    if (!this.sets.has(index)) {
      this.sets.set(index, { slots: Array(this.ways).fill(undefined), order: [], tree: new Map() });
    }
    return this.sets.get(index);
  }

  find(core, line) {
    return this.set(line).slots.find((entry) => entry?.line === line && entry.core === core);
  }

  use(entry, isFill) {
    const set = this.set(entry.line);
    if (isFill || this.replacement !== "fifo") {
      set.order = [...set.order.filter((way) => way !== entry.way), entry.way];
    }
    for (let range = [...set.slots.keys()]; range.length > 1; ) {
      const [lower, upper] = halve(range);
      set.tree.set(String(range), lower.includes(entry.way) ? upper : lower);
      range = lower.includes(entry.way) ? lower : upper;
    }
  }

  lookUp(core, line, isDemand) {
    const entry = this.find(core, line);
    if (entry) this.use(entry, false);
    if (isDemand) this.count(core).accesses++;
    if (isDemand && !entry) this.count(core).misses++;
    return entry;
  }

  read(core, line, now, forCache) {
    let entry = this.lookUp(core, line, true);
    if (forCache && this.inclusion === "exclusive") {
      if (!entry) return { at: this.next.read(core, line, now).at + this.ticks };
      this.remove(entry);
      return { at: now + this.ticks, dirty: entry.dirty };
    }
    entry ??= this.fetch(core, line, now);
    return { at: Math.max(entry.at, now + this.ticks) };
  }

  write(core, line, now) {
    let entry = this.lookUp(core, line, true);
    let at = now + this.ticks;
    if (!entry && this.writeAllocate) {
      entry = this.fetch(core, line, now);
      at = entry.at;
    }
    if (entry && this.writePolicy === "write-back") entry.dirty = true;
    else at = Math.max(at, this.next.write(core, line, now) + this.ticks);
    return at;
  }

  victimFromAbove(core, line, dirty, now) {
    const exclusive = this.inclusion === "exclusive";
    if (!dirty && !exclusive) return;
    let entry = this.lookUp(core, line, false);
    if (!entry && (this.writeAllocate || exclusive))
      entry = this.insert({ core, line, at: now }, now);
    if (dirty && entry && this.writePolicy === "write-back") entry.dirty = true;
    else if (dirty) this.passDown({ core, line, dirty }, now);
  }

  fetch(core, line, now) {
    const { at, dirty } = this.next.read(core, line, now, true);
    return this.insert({ core, line, dirty, at: at + this.ticks }, now);
  }

  insert(entry, now) {
    const set = this.set(entry.line);
    entry.way = this.chooseWay(set, entry.core);
    const victim = set.slots[entry.way];
    if (victim) {
      const included = this.inclusion === "inclusive" ? this.above : [];
      for (const cache of included) {
        const copy = cache.find(victim.core, victim.line);
        if (copy) cache.remove(copy);
        if (copy?.dirty) cache.count(copy.core).writebacks++;
        victim.dirty ||= copy?.dirty;
      }
      this.passDown(victim, now);
    }
    set.slots[entry.way] = entry;
    this.use(entry, true);
    return entry;
  }

  passDown({ core, line, dirty }, now) {
    if (dirty) this.count(core).writebacks++;
    this.next.victimFromAbove(core, line, dirty, now);
  }

  remove(entry) {
    this.set(entry.line).slots[entry.way] = undefined;
  }

  chooseWay({ slots, order, tree }, core) {
    let ways = [...slots.keys()];
    if (this.masks) ways = ways.filter((way) => (this.masks[core] >> BigInt(way)) & 1n);
    if (this.quotas)
      ways = ways.slice(
        0,
        this.quotas.reduce((a, b) => a + b),
      );
    const empty = ways.find((way) => !slots[way]);
    if (empty !== undefined) return empty;
    if (this.quotas) {
      const owners = ways.map((way) => slots[way].core);
      const excess = (who) => owners.filter((owner) => owner === who).length - this.quotas[who];
      ways = ways.filter((way) =>
        excess(core) >= 0 ? owners[way] === core : excess(owners[way]) > 0,
      );
    }
    if (this.replacement === "random") return ways[this.random.below(ways.length)];
    if (this.replacement !== "plru") return order.find((way) => ways.includes(way));
    let range = [...slots.keys()];
    while (range.length > 1) {
      const preferred = [tree.get(String(range)), ...halve(range)];
      range = preferred.find((half) => half?.some((way) => ways.includes(way)));
    }
    return range[0];
  }
}

function halve(range) {
  const middle = Math.ceil(range.length / 2);
  return [range.slice(0, middle), range.slice(middle)];
}

class SlowMemory {
  counts = [];
  free = 0;

  constructor({ memory, core, line }) {
    this.latency = ((memory.latencyNs * core.mhz) / 1000) * core.width;
    this.burst = (((line / memory.gbPerSecond) * core.mhz) / 1000) * core.width;
  }

  count(core) {
    this.counts[core] ??= { reads: 0, writes: 0 };
    return this.counts[core];
  }

  start(now) {
    const start = Math.max(now, this.free);
    this.free = start + this.burst;
    return start;
  }

  read(core, _line, now) {
    this.count(core).reads++;
    return { at: Math.round(this.start(now) + this.latency) };
  }

  write(core, _line, now) {
    this.count(core).writes++;
    return Math.round(this.start(now));
  }

  victimFromAbove(core, line, dirty, now) {
    if (dirty) this.write(core, line, now);
  }
}

export class SlowMachine {
  constructor(machine, seed = 1) {
    this.machine = machine;
    this.memory = new SlowMemory(machine);
    this.llc = new SlowCache(machine.llc, machine, this.memory, new Random(seed, 3));
    this.cores = Array.from({ length: machine.cores }, () => {
      const build = (level, stream, next) =>
        machine[level] && new SlowCache(machine[level], machine, next, new Random(seed, stream));
      const l2 = build("l2", 2, this.llc);
      const below = l2 ?? this.llc;
      const [l1i, l1d] = [build("l1i", 0, below), build("l1d", 1, below)];
      this.llc.above.push(...[l1i, l1d, l2].filter(Boolean));
      return { l1i, l1d, l2, code: l1i ?? below, data: l1d ?? below };
    });
  }

  apply(command) {
    let from = 0n;
    const sideBySide = (ways) => {
      from += BigInt(ways);
      return (1n << from) - (1n << (from - BigInt(ways)));
    };
    if (this.machine.enforcement === "quota-lru") this.llc.quotas = command.ways;
    else this.llc.masks = command.masks?.map(BigInt) ?? command.ways.map(sideBySide);
  }

  counts(core) {
    const counts = { llc: { ...this.llc.count(core) }, memory: { ...this.memory.count(core) } };
    for (const level of ["l1i", "l1d", "l2"]) {
      if (this.cores[core][level]) counts[level] = { ...this.cores[core][level].count(core) };
    }
    return counts;
  }

  /** Measures one pass of each trace, repeating them until all are done. */
  run(traces) {
    const results = [];
    const cores = traces.map((trace, core) => this.execute(core, trace, results));
    const waitingAt = traces.map(() => 0);
    while (results.filter(Boolean).length < traces.length) {
      const core = waitingAt.indexOf(Math.min(...waitingAt));
      waitingAt[core] = cores[core].next().value;
    }
    return results;
  }

  /** Yields its time before it does anything, so that the cores act in order. */
  *execute(core, trace, results) {
    const { width, rob, mshrs } = this.machine.core;
    const { l1d, code, data } = this.cores[core];
    const size = BigInt(this.machine.line);
    const doneAt = [];
    const registers = Array(256).fill(0);
    const held = Array(mshrs).fill(0);
    let [now, operands, result] = [0, 0, 0];
    for (;;) {
      for (const reference of trace) {
        const { kind, address, instructions = 1, sources = 0, destinations = 0 } = reference;
        for (let i = 0; i < instructions; i++) {
          now = Math.max(now, doneAt[doneAt.length - rob] ?? 0) + 1;
          doneAt.push(0);
          operands = Math.max(0, ...bytesOf(sources).map((register) => registers[register]));
          result = operands;
        }
        for (let at = address / size; at * size < address + BigInt(reference.size ?? 1); at++) {
          const line = at % (2n ** 64n / size);
          const hits =
            l1d?.find(core, line) && (kind === Kind.Load || l1d.writePolicy === "write-back");
          const needsMshr = kind !== Kind.Fetch && !hits;
          if (needsMshr) now = Math.max(now, Math.min(...held), kind === Kind.Load ? operands : 0);
          yield now;
          if (kind === Kind.Fetch) {
            now = Math.max(now, code.read(core, line, now).at - code.ticks);
            continue;
          }
          const done =
            kind === Kind.Load
              ? data.read(core, line, Math.max(now, operands)).at
              : data.write(core, line, now);
          if (needsMshr) held[held.indexOf(Math.min(...held))] = done;
          if (kind === Kind.Store) continue;
          doneAt.push(Math.max(doneAt.pop(), done));
          result = Math.max(result, done);
        }
        for (const register of bytesOf(destinations)) registers[register] = result;
      }
      if (results[core]) continue;
      now = Math.max(now, ...doneAt);
      const cycles = Math.ceil(now / width);
      results[core] = { instructions: doneAt.length, cycles, ...this.counts(core) };
    }
  }
}

function bytesOf(word) {
  return [0, 8, 16, 24].map((shift) => (word >>> shift) & 0xff).filter(Boolean);
}
