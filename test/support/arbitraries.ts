import fc from "fast-check";
import { whyImpossible } from "../../hw/feasibility/machine.js";
import { Branch, Kind, machineWith } from "./machine.js";

/** Upper halves that differ in the bits that a double or a 32-bit operator loses. */
const HIGH_BITS = [0n, 0n, 0n, 1n << 31n, 1n << 32n, 1n << 47n, 1n << 53n, 1n << 63n];

export const address = fc.oneof(
  {
    weight: 20,
    arbitrary: fc
      .tuple(fc.constantFrom(...HIGH_BITS), fc.nat(600))
      .map(([high, low]) => high + BigInt(low)),
  },
  { weight: 1, arbitrary: fc.constantFrom(2n ** 32n - 2n, 2n ** 64n - 2n) },
);

function cache(line, ways) {
  return fc
    .record({
      sets: fc.constantFrom(1, 2, 3, 4, 5),
      ways,
      latency: fc.nat(9),
      wakeCycles: fc.nat(3),
      replacement: fc.constantFrom("lru", "fifo", "plru", "random", "nmru", "nru"),
      writePolicy: fc.constantFrom("write-back", "write-back", "write-through"),
      writeAllocate: fc.constantFrom(true, true, false),
    })
    .map(({ sets, ...rest }) => ({ size: sets * rest.ways * line, writesPromote: true, ...rest }));
}

/** Any legal machine that is small enough to evict all the time. */
export const machine = fc
  .constantFrom(4, 16, 64)
  .chain((line) => {
    const level = fc.option(cache(line, fc.integer({ min: 1, max: 4 })), {
      nil: undefined,
      freq: 4,
    });
    return fc.record({
      line: fc.constant(line),
      cores: fc.integer({ min: 1, max: 3 }),
      l1i: level,
      l1d: level,
      l2: level,
      llc: cache(line, fc.constantFrom(3, 4, 5, 8, 11, 33, 64)),
      inclusion: fc.constantFrom("non-inclusive", "inclusive", "exclusive"),
      enforcement: fc.constantFrom(undefined, "quota-lru", "way-mask", "way-ownership"),
      indexing: fc.constantFrom("modulo", "modulo", "xor"),
      // Short, so that a finished core does not spin for long.
      memory: fc.constant({ ...machineWith().memory, latencyNs: 9, gbPerSecond: 21 }),
      core: fc.record({
        width: fc.constantFrom(1, 3, 4),
        rob: fc.constantFrom(1, 2, 7, 128),
        mshrs: fc.constantFrom(1, 3, 16),
        mhz: fc.constantFrom(2000, 1333),
      }),
    });
  })
  .map(({ inclusion, indexing, llc, ...rest }) => ({
    ...machineWith({ "core.mhz": rest.core.mhz }),
    ...rest,
    core: { ...machineWith().core, ...rest.core },
    llc: { ...llc, inclusion, indexing, array: "set-associative", prefetcher: "none" },
  }))
  .filter((description) => whyImpossible(description) === undefined);

/** A legal command for the machine, which may leave ways unused or share them. */
export function command({ cores, llc, enforcement }) {
  const perCore = (item) => fc.array(item, { minLength: cores, maxLength: cores });
  const quotas = fc.tuple(perCore(fc.nat(llc.ways)), fc.boolean()).map(([wishes, useAll]) => {
    let free = llc.ways - cores;
    const ways = wishes.map((wish, core) => {
      const extra = useAll && core === cores - 1 ? free : Math.min(wish, free);
      free -= extra;
      return 1 + extra;
    });
    return { type: "way-quotas", ways };
  });
  const masks = perCore(fc.bigInt(1n, 2n ** BigInt(llc.ways) - 1n)).map((list) => ({
    type: "way-masks",
    masks: list.map((mask) => `0x${mask.toString(16)}`),
  }));
  if (enforcement === undefined) return fc.constant(undefined);
  const partition = enforcement === "way-mask" ? fc.oneof(quotas, masks) : quotas;
  return fc.tuple(partition, fc.boolean()).map(([given, gate]) => ({ ...given, gate }));
}

/** Any size of any level. `exact` keeps to set counts after which the slow model ranks lines alike. */
export function resize(description, exact = true) {
  const levels = ["l1i", "l1d", "l2", "llc"].filter((level) => description[level]);
  return fc.constantFrom(...levels).chain((level) => {
    const { size, ways: most, replacement } = description[level];
    if (level === "llc" && description.enforcement) return command(description);
    const core =
      level === "llc"
        ? fc.constant(undefined)
        : fc.option(fc.nat(description.cores - 1), { nil: undefined });
    const keepsSets = exact && !["lru", "fifo"].includes(replacement);
    return fc.integer({ min: 1, max: most }).chain((ways) => {
      const anySets = fc.integer({ min: 1, max: Math.floor(size / description.line / ways) });
      const sets = keepsSets
        ? fc.constant(undefined)
        : fc.option(anySets, { nil: undefined, freq: 2 });
      return fc.record({
        type: fc.constant("resize"),
        level: fc.constant(level),
        core,
        ways: fc.constant(ways),
        sets,
      });
    });
  });
}

/** A machine, and accesses to its caches with commands among them. */
export function stepsWith(exact) {
  return machine.chain((description) => {
    const access = fc.record({
      core: fc.nat(description.cores - 1),
      kind: fc.constantFrom("fetch", "load", "store", "store"),
      address,
    });
    const step = fc.oneof(
      { weight: 40, arbitrary: access },
      { weight: 1, arbitrary: fc.record({ command: command(description) }) },
      { weight: 2, arbitrary: fc.record({ command: resize(description, exact) }) },
    );
    return fc.tuple(fc.constant(description), fc.array(step, { maxLength: 400, size: "max" }));
  });
}

const SMALL_DRAM = {
  banks: 2,
  rowBytes: 128,
  activateNs: 3,
  prechargeNs: 3,
  refreshNs: 20,
  refreshIntervalNs: 300,
  writeQueue: 4,
  turnaroundNs: 2,
};

const keepsWrites = (cache) => cache.writePolicy === "write-back" && cache.writeAllocate;

/** Any machine as above, with all that bears on time alone. */
export const timedMachine = fc
  .tuple(
    machine,
    fc.record({
      registers: fc.constantFrom(undefined, 8, 40),
      renamesPc: fc.boolean(),
      storeQueue: fc.constantFrom(1, 3, 72),
      forwardCycles: fc.nat(4),
      fetchQueue: fc.constantFrom(0, 3, 64),
      retireCycles: fc.nat(3),
      loadPorts: fc.constantFrom(undefined, 1, 2),
      storePorts: fc.constantFrom(undefined, 1, 2),
    }),
    fc.record({
      predictor: fc.constantFrom("perceptron", "gshare", "bimodal", "perfect"),
      mispredictCycles: fc.nat(12),
      btbEntries: fc.constantFrom(8, 1024),
      btbBytes: fc.constantFrom(1, 4),
    }),
    fc.record({
      pages: fc.constantFrom("identity", "scattered"),
      tlbs: fc.boolean(),
      itlb: fc.constant({ entries: 1, ways: 1 }),
      dtlb: fc.constant({ entries: 2, ways: 2 }),
      stlb: fc.constant({ entries: 4, ways: 2, latency: 3 }),
      walkReads: fc.constantFrom(1, 2),
      tables: fc.constantFrom("radix", "sparse"),
      faultCycles: fc.constantFrom(0, 20),
    }),
    fc.constantFrom({}, {}, { banks: 2 }, { banks: 2, reads: "delayed" }, SMALL_DRAM),
    fc.constantFrom("none", "none", "next-line", "ip-stride", "stream"),
  )
  .map(([plain, core, branches, paging, memory, prefetcher]) => ({
    ...plain,
    core: { ...plain.core, ...core },
    branches: { ...plain.branches, ...branches },
    paging: { ...plain.paging, ...paging },
    // Busy banks hold up no write, so a core that writes straight to them could starve the others.
    memory: { ...plain.memory, ...(keepsWrites(plain.llc) && memory) },
    llc: { ...plain.llc, prefetcher },
  }))
  .filter((description) => whyImpossible(description) === undefined);

export const steps = stepsWith(true);

const register = fc.constantFrom(0, 0, 1, 2, 0x0201, 0xff000001 | 0);

const outcome = fc.constantFrom(
  Branch.Conditional,
  Branch.Conditional + Branch.Taken,
  Branch.Jump,
  Branch.Call,
  Branch.IndirectJump,
  Branch.IndirectCall,
  Branch.Return,
);

/** One instruction: a fetch with its data references and its branch, or a data reference after a gap. */
const instruction = fc.oneof(
  fc
    .record({
      pc: fc.oneof(fc.nat(40).map(BigInt), address),
      data: fc.array(
        fc.record({
          kind: fc.constantFrom(Kind.Load, Kind.Store),
          address,
          size: fc.constantFrom(1, 1, 8, 70),
        }),
        { maxLength: 2 },
      ),
      branch: fc.option(outcome, { freq: 2 }),
      sources: register,
      destinations: register,
    })
    .map(({ pc, data, branch, sources, destinations }) => {
      const fetch = { kind: Kind.Fetch, address: pc, size: 3, sources };
      const references = [fetch, ...data.map((reference) => ({ ...reference, instructions: 0 }))];
      if (branch)
        references.push({ kind: Kind.Branch, address: pc, outcome: branch, instructions: 0 });
      return references.with(-1, { ...references.at(-1), destinations });
    }),
  fc.array(fc.record({ kind: fc.constant(Kind.Fetch), address: fc.nat(20).map(BigInt) }), {
    minLength: 1,
    maxLength: 4,
  }),
  fc.tuple(
    fc.record({
      kind: fc.constantFrom(Kind.Load, Kind.Store),
      address,
      instructions: fc.constantFrom(1, 1, 2, 9, 130),
      sources: register,
      destinations: register,
    }),
  ),
);

export const trace = fc
  .array(instruction, { minLength: 1, maxLength: 60, size: "max" })
  .map((instructions) => instructions.flat());

export const clock = fc.record({
  length: fc.integer({ min: 5, max: 400 }),
  unit: fc.constantFrom("cycles", "instructions", "accesses", "misses"),
});

/** A machine with a trace for each core, and a command for its enforcement. */
export const workedMachine = timedMachine.chain((description) =>
  fc.record({
    description: fc.constant(description),
    command: command(description),
    traces: fc.array(trace, { minLength: description.cores, maxLength: description.cores }),
  }),
);
