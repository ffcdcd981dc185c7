// The caches and memory of the slow model.

export class SlowCache {
  sets = new Map();
  /** Per owner. */
  counts = [];
  quotas;
  shares;
  busyUntil = 0;
  above = [];

  constructor(description, machine, next, random) {
    Object.assign(this, description, { next, random, machine });
    this.on = [...Array(this.ways).keys()];
    this.setCount = BigInt(description.size / description.ways / machine.line);
    this.ticks = description.latency * machine.core.width;
  }

  count(core) {
    this.counts[core] ??= { accesses: 0, misses: 0, writebacks: 0 };
    return this.counts[core];
  }

  indexOf(line, setCount = this.setCount) {
    if (this.indexing !== "xor") return line % setCount;
    const perHalf = 2n ** 32n / BigInt(this.machine.line);
    const folded = (line % perHalf) ^ (line / perHalf);
    return (folded ^ (folded >> 10n) ^ (folded >> 20n)) % setCount;
  }

  /** By set, then by way. */
  entries() {
    const sets = [...this.sets].sort(([a], [b]) => Number(a - b));
    return sets.flatMap(([, { slots }]) => slots.filter(Boolean));
  }

  /** Gives the cycles that it takes, as `resize` does. */
  power(on, lost, now) {
    const emptied = this.on.filter((way) => !on.includes(way) || lost.includes(way));
    const woken = on.filter((way) => !this.on.includes(way));
    this.on = on;
    for (const way of emptied) this.flush((entry) => entry.way === way, now);
    return emptied.length * Number(this.setCount) + woken.length * this.wakeCycles;
  }

  resize({ ways, sets = this.size / this.ways / this.machine.line }, now) {
    const on = [...Array(ways).keys()];
    const [before, waysBefore] = [Number(this.setCount), this.on.length];
    if (sets === before) return this.power(on, [], now);
    this.flush(
      ({ line, way }) => way >= ways || this.indexOf(line, BigInt(sets)) !== this.indexOf(line),
      now,
    );
    this.setCount = BigInt(sets);
    this.on = on;
    return (
      before * waysBefore +
      this.wakeCycles * (sets > before ? ways : Math.max(0, ways - waysBefore))
    );
  }

  flush(goes, now) {
    for (const entry of this.entries()) {
      // An inclusive LLC may have taken it meanwhile.
      if (goes(entry) && this.find(entry.core, entry.line)) this.evict(entry, now);
    }
  }

  set(line) {
    const index = this.indexOf(line);
    if (!this.sets.has(index)) {
      this.sets.set(index, {
        slots: Array(this.ways).fill(undefined),
        order: [],
        tree: new Map(),
        used: new Set(),
      });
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
    if (set.used.add(entry.way).size === set.slots.length) set.used = new Set([entry.way]);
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

  read(core, line, askedAt, forCache) {
    const now = Math.max(askedAt, this.busyUntil);
    let entry = this.lookUp(core, line, true);
    if (forCache && this.inclusion === "exclusive") {
      if (!entry) return { at: this.next.read(core, line, now).at + this.ticks };
      this.remove(entry);
      return { at: Math.max(entry.at, now + this.ticks), dirty: entry.dirty };
    }
    entry ??= this.fetch(core, line, now);
    return { at: Math.max(entry.at, now + this.ticks) };
  }

  write(core, line, askedAt) {
    const now = Math.max(askedAt, this.busyUntil);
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
    if (victim) this.evict(victim, now);
    set.slots[entry.way] = entry;
    this.use(entry, true);
    return entry;
  }

  evict(victim, now) {
    for (const cache of this.inclusion === "inclusive" ? this.above : []) {
      const copy = cache.find(victim.core, victim.line);
      if (copy) cache.remove(copy);
      if (copy?.dirty) cache.count(copy.core).writebacks++;
      victim.dirty ||= copy?.dirty;
    }
    this.remove(victim);
    this.passDown(victim, now);
  }

  passDown({ core, line, dirty }, now) {
    if (dirty) this.count(core).writebacks++;
    this.next.victimFromAbove(core, line, dirty, now);
  }

  remove(entry) {
    this.set(entry.line).slots[entry.way] = undefined;
  }

  chooseWay({ slots, order, tree, used }, core) {
    let ways = this.shares?.[core] ?? this.on;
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
    if (this.replacement === "nru") {
      if (ways.every((way) => used.has(way))) for (const way of ways) used.delete(way);
      return ways.find((way) => !used.has(way));
    }
    while (this.replacement === "nmru") {
      const way = ways[this.random.below(ways.length)];
      if (way !== order.at(-1) || ways.length === 1) return way;
    }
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

export class SlowMemory {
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
