// The timing of docs/model.md in one stage, written to be obvious and not fast. It keeps true time, and
// each value remembers every request that it needs. It shares no code with hw/. Its caches are LRU and
// write-back, its memory has no banks, and its branches are conditional, under a bimodal predictor.
import { Branch, Kind } from "./machine.js";

/** No earlier than `at`, nor than any request's answer plus its distance. */
const valueAt = (at) => ({ at, after: new Map() });

function later(...values) {
  const result = valueAt(Math.max(0, ...values.map(({ at }) => at)));
  for (const [request, distance] of values.flatMap(({ after }) => [...after])) {
    if (request.doneAt !== undefined) result.at = Math.max(result.at, request.doneAt + distance);
    else result.after.set(request, Math.max(distance, result.after.get(request) ?? -Infinity));
  }
  return result;
}

function plus({ at, after }, ticks) {
  return { at: at + ticks, after: new Map([...after].map(([request, d]) => [request, d + ticks])) };
}

/** Infinity while it needs a request that has not issued. */
function timeOf(value) {
  const { at, after } = later(value);
  return after.size > 0 ? Infinity : at;
}

class Lines {
  sets = new Map();

  constructor({ size, ways, latency }, machine) {
    Object.assign(this, { ways, count: size / ways / machine.line });
    this.ticks = latency * machine.core.width;
  }

  /** The line's entry, which becomes the most recent. */
  find(line, core = 0) {
    const set = this.sets.get(line % this.count) ?? [];
    const entry = set.find((each) => each.line === line && each.core === core);
    if (entry) this.sets.set(line % this.count, [entry, ...set.filter((each) => each !== entry)]);
    return entry;
  }

  /** Gives the victim, if it is dirty. */
  insert(entry) {
    const set = [entry, ...(this.sets.get(entry.line % this.count) ?? [])];
    this.sets.set(entry.line % this.count, set.slice(0, this.ways));
    return set[this.ways]?.dirty ? set[this.ways] : undefined;
  }
}

class Uncore {
  freeAt = 0;

  constructor(machine) {
    const ticks = (ns) => ((ns * machine.core.mhz) / 1000) * machine.core.width;
    this.llc = new Lines(machine.llc, machine);
    this.latency = ticks(machine.memory.latencyNs);
    this.burst = ticks(machine.line / machine.memory.gbPerSecond);
  }

  /** Gives the line's entry, and the transfers of memory that a miss causes. */
  lookUp(core, line) {
    const found = this.llc.find(line, core);
    if (found) return [found, []];
    const entry = { line, core, read: {} };
    return [entry, this.llc.insert(entry) ? [entry.read, {}] : [entry.read]];
  }

  writeBack(core, line, now) {
    const found = this.llc.find(line, core);
    if (found) found.dirty = true;
    else if (this.llc.insert({ line, core, dirty: true })) this.start({}, now);
  }

  /** Gives when it is done. */
  start(transfer, now) {
    if (transfer.doneAt !== undefined) return transfer.doneAt;
    const start = Math.max(now, this.freeAt);
    this.freeAt = start + this.burst;
    transfer.doneAt = Math.round(start + this.latency);
    return transfer.doneAt;
  }
}

class SlowCore {
  now = 0;
  mispredictions = 0;
  /** Requests that have not issued. */
  pending = [];
  registers = new Map();
  /** Per instruction: its result, and the registers that it takes. */
  window = [];
  /** When all instructions so far are done. */
  last = valueAt(0);
  stores = [];
  counters = new Map();
  taken = new Set();

  constructor(machine, uncore, index) {
    Object.assign(this, { machine, uncore, index, cycle: machine.core.width });
    const levels = (...names) => names.flatMap((name) => this[name] ?? []);
    for (const name of ["l1i", "l1d", "l2"])
      this[name] = machine[name] && new Lines(machine[name], machine);
    this.code = levels("l1i", "l2");
    this.data = levels("l1d", "l2");
    this.mshrs = Array(machine.core.mshrs).fill(0);
  }

  /** The request that issues next, and when. */
  nextIssue() {
    const times = this.pending.map(({ ready }) => timeOf(ready));
    const request = this.pending[times.indexOf(Math.min(...times))];
    if (!request) return [undefined, Infinity];
    return [request, Math.max(timeOf(request.ready), Math.min(...this.mshrs))];
  }

  issue(request, now) {
    const { uncore, mshrs } = this;
    for (const transfer of request.transfers) uncore.start(transfer, now);
    const fetchedAt = request.entry.read ? uncore.start(request.entry.read, now) : 0;
    request.doneAt = Math.max(now, fetchedAt) + uncore.llc.ticks;
    request.issued.doneAt = now;
    this.pending = this.pending.filter((other) => other !== request);
    if (request.isFetch) return;
    const backAt = this.data.reduce((time, { ticks }) => time + ticks, request.doneAt);
    mshrs[mshrs.indexOf(Math.min(...mshrs))] = backAt;
  }

  /** Gives when the line is there, for an access that leaves the core at `from`. */
  read([cache, ...below], line, from, isFetch) {
    if (!cache) {
      const [entry, transfers] = this.uncore.lookUp(this.index, line);
      const request = { entry, transfers, ready: from, isFetch, issued: {} };
      this.lastRequest = request;
      if (isFetch) this.issue(request, this.now);
      else this.pending.push(request);
      const [next, at] = this.nextIssue();
      if (at <= this.now) this.issue(next, this.now);
      return { at: 0, after: new Map([[request, 0]]) };
    }
    const found = cache.find(line);
    if (found) return later(plus(from, cache.ticks), found.arrival);
    const arrival = plus(this.read(below, line, from, isFetch), cache.ticks);
    this.evict(below, cache.insert({ line, core: 0, arrival }));
    return arrival;
  }

  evict([cache, ...below], victim) {
    if (!victim) return;
    if (!cache) return this.uncore.writeBack(this.index, victim.line, this.now);
    const found = cache.find(victim.line);
    if (found) found.dirty = true;
    else this.evict(below, cache.insert({ ...victim, arrival: valueAt(0) }));
  }

  /** Yields what dispatch waits for, so that all cores act in the order of time. */
  *waitFor(value) {
    const needed = later(valueAt(this.now), value);
    yield needed;
    this.now = timeOf(needed);
  }

  *dispatch() {
    const { rob, registers = Infinity, retireCycles } = this.machine.core;
    const taken = () =>
      this.window.reduce((sum, { results }) => sum + results, this.registers.size);
    while (this.window.length >= rob || (this.window.length > 0 && taken() >= registers)) {
      const { result } = this.window.shift();
      if (timeOf(result) > 0) yield* this.waitFor(plus(result, retireCycles * this.cycle));
    }
    this.now++;
    this.window.push({ result: valueAt(0), results: 0 });
  }

  *access(kind, address, operands) {
    const { core, line: bytes } = this.machine;
    const line = Math.floor(address / bytes);
    if (kind === Kind.Store && this.stores.length >= core.storeQueue) {
      yield* this.waitFor(this.stores.at(-core.storeQueue).left);
    }
    yield* this.waitFor(valueAt(0));
    const now = valueAt(this.now);
    if (kind === Kind.Fetch) {
      yield* this.waitFor(plus(this.read(this.code, line, now, true), -this.code[0].ticks));
      return valueAt(0);
    }
    if (kind === Kind.Load) {
      const answer = this.read(this.data, line, later(now, operands));
      const store = this.stores.findLast((each) => each.address === address);
      if (!store || timeOf(store.commit) <= this.now) return answer;
      return plus(later(operands, store.data), core.forwardCycles * this.cycle);
    }
    this.lastRequest = undefined;
    this.read(this.data, line, later(now, operands, this.last));
    this.l1d.find(line).dirty = true;
    const data = plus(operands, this.cycle);
    const left = { at: 0, after: new Map(this.lastRequest && [[this.lastRequest.issued, 0]]) };
    this.stores.push({ address, data, commit: later(data, this.last), left });
    return data;
  }

  *branch(pc, isTaken, resolved) {
    const counter = this.counters.get(pc) ?? 0;
    const isRight = counter > 1 === isTaken && (!isTaken || this.taken.has(pc));
    this.counters.set(pc, Math.max(0, Math.min(3, counter + (isTaken ? 1 : -1))));
    if (isTaken) this.taken.add(pc);
    if (isRight) return;
    this.mispredictions++;
    yield* this.waitFor(plus(resolved, this.machine.branches.mispredictCycles * this.cycle));
  }

  /** Runs the trace again and again, and keeps the figures of its first pass. */
  *run(trace) {
    let [operands, result] = [];
    for (;;) {
      for (const {
        kind,
        address,
        outcome,
        instructions = 1,
        sources = 0,
        destinations = 0,
      } of trace) {
        for (let i = 0; i < instructions; i++) yield* this.dispatch();
        if (kind === Kind.Fetch) yield* this.access(kind, Number(address));
        if (instructions > 0) {
          for (const name of namesIn(sources))
            this.registers.set(name, this.registers.get(name) ?? valueAt(0));
          operands = later(
            valueAt(this.now),
            ...namesIn(sources).map((name) => this.registers.get(name)),
          );
          result = plus(operands, this.cycle);
        }
        const own = this.window.at(-1);
        if (kind === Kind.Load || kind === Kind.Store) {
          const done = yield* this.access(kind, Number(address), operands);
          result = later(result, done);
          own.result = later(own.result, done);
        }
        if (destinations !== 0 || kind === Kind.Branch) own.result = later(own.result, result);
        this.last = later(this.last, own.result);
        for (const name of namesIn(destinations)) this.registers.set(name, result);
        own.results += namesIn(destinations).length;
        if (kind === Kind.Branch) yield* this.branch(address, outcome > Branch.Taken, result);
      }
      if (this.figures) continue;
      const issued = this.pending.map(({ issued }) => ({ at: 0, after: new Map([[issued, 0]]) }));
      yield* this.waitFor(later(this.last, ...issued));
      this.figures = {
        cycles: Math.ceil(this.now / this.cycle),
        mispredictions: this.mispredictions,
      };
    }
  }
}

function namesIn(list) {
  return [0, 8, 16, 24].map((shift) => (list >>> shift) & 0xff).filter(Boolean);
}

/** Each core's cycles and mispredictions for one pass of its trace. */
export function runInOneStage(machine, traces) {
  const uncore = new Uncore(machine);
  const cores = traces.map((_, index) => new SlowCore(machine, uncore, index));
  const programs = cores.map((core, index) => core.run(traces[index]));
  const awaited = programs.map((program) => program.next().value);
  while (cores.some(({ figures }) => !figures)) {
    const issues = cores.map((core) => core.nextIssue());
    const times = cores.map((_, index) => Math.min(issues[index][1], timeOf(awaited[index])));
    const index = times.indexOf(Math.min(...times));
    const [request, at] = issues[index];
    if (at === times[index]) cores[index].issue(request, at);
    else awaited[index] = programs[index].next().value;
  }
  return cores.map(({ figures }) => figures);
}
