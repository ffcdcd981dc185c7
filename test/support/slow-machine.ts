// The model of docs/model.md, written to be obvious and not fast: lines are BigInts, a set is a list
// of objects, and a core keeps the completion time of every instruction. It shares no code with hw/
// but the random number generator.
import { Random } from "../../hw/random.js";
import { Kind } from "./machine.js";
import { SlowCache, SlowMemory } from "./slow-caches.js";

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

  apply(command, now = 0) {
    const { llc, machine } = this;
    let cycles = 0;
    if (command.type !== "resize") cycles = this.partition(command, now);
    else if (command.level === "llc") cycles = llc.resize(command, now);
    else {
      const cores = command.core === undefined ? this.cores : [this.cores[command.core]];
      for (const caches of cores) caches[command.level].resize(command, now);
    }
    if (cycles > 0 && now > 0) {
      llc.busyUntil = Math.max(llc.busyUntil, now) + cycles * machine.core.width;
    }
  }

  partition({ ways: quotas, masks, gate }, now) {
    const { llc } = this;
    const every = [...Array(llc.ways).keys()];
    let [lost, free] = [[], [...every]];
    let shares = masks?.map((mask) => every.filter((way) => (BigInt(mask) >> BigInt(way)) & 1n));
    if (this.machine.enforcement === "way-ownership" && llc.shares) {
      lost = llc.shares.flatMap((own, core) => own.slice(quotas[core]).reverse());
      free = [...lost, ...every.filter((way) => !llc.shares.flat().includes(way))];
      shares = llc.shares.map((own, core) =>
        [...own.slice(0, quotas[core]), ...free.splice(0, quotas[core] - own.length)].sort(
          (a, b) => a - b,
        ),
      );
    } else if (this.machine.enforcement === "way-ownership") lost = every;
    shares ??= quotas.map((quota) => free.splice(0, quota));
    if (this.machine.enforcement === "quota-lru") llc.quotas = quotas;
    else llc.shares = shares;
    return llc.power(
      every.filter((way) => !gate || shares.flat().includes(way)),
      lost,
      now,
    );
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
