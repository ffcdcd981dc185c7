// The caches of docs/model.md, written to be obvious and not fast: lines are BigInts, and a set is a
// list of objects. It shares no code with hw/ but the random number generator.
import { Random } from "../../hw/tables/random.js";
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
}
