// The two stages against one. They lose something only where a value needs several requests, of which
// they keep the youngest, or where a stall falls between an instruction's dispatch and its result.
import fc from "fast-check";
import { expect, it } from "vitest";
import * as arbitrary from "../support/arbitraries.js";
import { Branch, Kind, load, machineWith, simulate, sum } from "../support/machine.js";
import { runInOneStage } from "../support/slow-core.js";
import { SlowMachine } from "../support/slow-machine.js";

const settings = (core) =>
  fc.record({
    l1i: fc.constant({ size: 256, ways: 2, latency: 1 }),
    l1d: fc.record({
      size: fc.constant(512),
      ways: fc.constant(2),
      latency: fc.nat(3).map((n) => n + 1),
    }),
    l2: fc.constantFrom("none", { size: 1024, ways: 4, latency: 3 }),
    llc: fc.constant({ size: 4096, ways: 4, latency: 11 }),
    memory: fc.record({
      latencyNs: fc.constantFrom(9, 40),
      gbPerSecond: fc.constantFrom(7, 21, 500),
    }),
    branches: fc.record({ predictor: fc.constant("bimodal"), mispredictCycles: fc.nat(9) }),
    core: fc.record({ width: fc.constantFrom(1, 3, 4), mshrs: fc.constantFrom(1, 3, 16), ...core }),
  });

const programOf = (instruction, minLength, maxLength) =>
  fc.array(instruction, { minLength, maxLength, size: "max" }).map((list) => list.flat());

const line = fc.oneof(fc.nat(11), fc.nat(119));
const gap = fc.constantFrom(1, 1, 2, 9, 40);
const alu = (sources, destinations) => ({ kind: Kind.Gap, address: 0n, sources, destinations });
const branch = (sources) =>
  fc.tuple(fc.nat(3), fc.constantFrom(0, 0, Branch.Taken)).map(([pc, taken]) => [
    alu(sources, 0),
    {
      ...load(1000 + pc),
      kind: Kind.Branch,
      instructions: 0,
      outcome: Branch.Conditional + taken,
    },
  ]);

async function bothWays(given, traces, options = {}) {
  const machine = machineWith(given, traces.length);
  const { cores } = await simulate(machine, traces, options);
  const figures = cores.map(({ cycles, mispredictions }) => ({ cycles, mispredictions }));
  return [figures, runInOneStage(machine, traces)];
}

const options = fc.record({
  clock: arbitrary.clock,
  perBatch: fc.constantFrom(1, 7, 1000),
  isCoupled: fc.boolean(),
});

it("give every cycle of independent loads and fetches, on up to three cores", async () => {
  const instruction = fc.oneof(
    fc.tuple(line, gap).map(([at, instructions]) => [load(at, { instructions })]),
    fc.nat(9).map((at) => [load(1000 + at, { kind: Kind.Fetch })]),
  );
  // The gap keeps the last results from the stalls before them.
  const program = programOf(instruction, 20, 80).map((trace) => [
    ...trace,
    { ...alu(0, 0), instructions: 40 },
  ]);
  const traces = fc.array(program, { minLength: 1, maxLength: 3 });
  const machines = settings({ rob: fc.constantFrom(30, 128) });
  await fc.assert(
    fc.asyncProperty(machines, traces, options, async (...given) => {
      const [two, one] = await bothWays(...given);
      expect(two).toEqual(one);
    }),
    { numRuns: 100 },
  );
});

it("give every cycle of one chain through loads, arithmetic and branches, in any window", async () => {
  const chained = { sources: 1, destinations: 1 };
  const instruction = fc.oneof(
    fc.tuple(line, gap).map(([at, instructions]) => [load(at, { instructions, ...chained })]),
    fc.constant([alu(1, 1)]),
    branch(1),
  );
  const machines = settings({ rob: fc.constantFrom(1, 7, 128), retireCycles: fc.nat(2) });
  await fc.assert(
    fc.asyncProperty(machines, programOf(instruction, 1, 100), async (given, trace) => {
      const [two, one] = await bothWays(given, [trace]);
      expect(two).toEqual(one);
    }),
    { numRuns: 100 },
  );
});

it("come within a few per cent on any program", async () => {
  const register = fc.integer({ min: 1, max: 8 });
  const sources = fc.oneof(
    fc.constant(9),
    register,
    fc.tuple(register, register).map(([a, b]) => a | (b << 8)),
  );
  const access = (kind, destinations) =>
    fc
      .tuple(line, gap, sources, destinations)
      .map(([at, instructions, sources, destinations]) => [
        load(at, { kind, instructions, sources, destinations }),
      ]);
  const instruction = fc.oneof(
    { weight: 3, arbitrary: access(Kind.Load, register) },
    { weight: 1, arbitrary: access(Kind.Store, fc.constant(0)) },
    { weight: 5, arbitrary: fc.tuple(sources, register).map((pair) => [alu(...pair)]) },
    { weight: 1, arbitrary: register.chain(branch) },
  );
  const machines = settings({
    rob: fc.constantFrom(16, 128),
    registers: fc.constantFrom(undefined, 24),
    retireCycles: fc.nat(2),
    storeQueue: fc.constantFrom(2, 56),
    forwardCycles: fc.nat(3),
  });
  const errors = [];
  await fc.assert(
    fc.asyncProperty(machines, programOf(instruction, 300, 400), async (given, trace) => {
      const [[two], [one]] = await bothWays(given, [trace]);
      expect(two.mispredictions).toBe(one.mispredictions);
      errors.push(Math.abs(two.cycles / one.cycles - 1));
      expect(errors.at(-1)).toBeLessThan(0.1);
    }),
    { numRuns: 60, endOnFailure: true },
  );
  expect(sum(errors) / errors.length).toBeLessThan(0.01);
});

it("count on one core what the caches count in program order, whatever the timing", async () => {
  const machines = arbitrary.timedMachine.map((machine) => ({
    ...machine,
    cores: 1,
    paging: machineWith().paging,
    memory: { ...machine.memory, reads: "conventional" },
    llc: { ...machine.llc, prefetcher: "none" },
  }));
  await fc.assert(
    fc.asyncProperty(machines, arbitrary.trace, options, async (machine, trace, given) => {
      const slow = new SlowMachine(machine);
      const { code, data } = slow.cores[0];
      const bytes = BigInt(machine.line);
      for (const { kind, address, size = 1 } of trace.filter(({ kind }) => kind <= Kind.Store)) {
        for (let at = address / bytes; at * bytes < address + BigInt(size); at++) {
          const side = kind === Kind.Fetch ? code : data;
          side[kind === Kind.Store ? "write" : "read"](0, at % (2n ** 64n / bytes), 0);
        }
      }
      expect((await simulate(machine, [trace], given)).cores[0]).toMatchObject(slow.counts(0));
    }),
    { numRuns: 150 },
  );
});
