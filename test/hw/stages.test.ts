// The two ways of joining the stages are held against each other. Other tests hold them against a slow model.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SegmentWriter } from "../../hw/core/segment-writer.js";
import { isCoupled } from "../../hw/machine/coupling.js";
import { marksOf } from "../../hw/machine/measurement.js";
import { monitors } from "../../hw/monitors/catalogue.js";
import * as arbitrary from "../support/arbitraries.js";
import { buildCaches } from "../support/caches.js";
import {
  Branch,
  Kind,
  load,
  machineWith,
  NO_PRIVATE_CACHES,
  programOf,
  simulate,
  times,
} from "../support/machine.js";

/** A machine whose cores can run either way, with its traces and what is measured of them. */
const runs = fc
  .tuple(
    arbitrary.workedMachine,
    fc.oneof(fc.constant(0), fc.nat(100)),
    fc.option(fc.integer({ min: 1, max: 300 }), { nil: undefined }),
  )
  .map(([{ description, command, traces }, warmup, count]) => ({
    description: { ...description, llc: { ...description.llc, inclusion: "non-inclusive" } },
    traces,
    options: { command, warmup, instructions: traces.map(() => count) },
  }));

const pacing = fc.record({
  clock: fc.oneof(arbitrary.clock, fc.constant({ length: 1e9, unit: "cycles" })),
  perBatch: fc.constantFrom(1, 3, 1000),
});

async function expectSameEitherWay(description, traces, options = {}, [first, second] = []) {
  const coupled = await simulate(description, traces, { ...options, ...first, isCoupled: true });
  const decoupled = await simulate(description, traces, { ...options, ...second });
  expect(decoupled.cores).toEqual(coupled.cores);
  return decoupled.cores;
}

/** Gives a function that plays a copy of a writer's segments from the start. */
function store(writer) {
  const kept = [];
  return () => {
    let at = 0;
    return {
      filtered: false,
      async next() {
        if (at === kept.length) kept.push((await writer.next())?.slice());
        return kept[at++];
      },
    };
  };
}

it("coupled and decoupled cores measure the same, whatever the epochs and the batches", async () => {
  await fc.assert(
    fc.asyncProperty(runs, pacing, pacing, async ({ description, traces, options }, ...both) => {
      await expectSameEitherWay(description, traces, options, both);
    }),
  );
});

it("segments that were stored under another LLC give every epoch of a live run", async () => {
  await fc.assert(
    fc.asyncProperty(runs, pacing, async ({ description, traces, options }, pace) => {
      const stores = traces.map((trace, core) => {
        const marks = marksOf(options.warmup, options.instructions[core]);
        return store(new SegmentWriter(description, programOf(trace, description), 1, marks));
      });
      const stored = () => ({
        ...options,
        ...pace,
        programs: stores.map((play) => ({ segments: play() })),
      });
      await simulate({ ...description, llc: { ...description.llc, latency: 1 } }, traces, stored());
      const live = await simulate(description, traces, { ...options, ...pace });
      expect((await simulate(description, traces, stored())).epochs).toEqual(live.epochs);
    }),
    { numRuns: 40 },
  );
});

it("a return that ends both a pass and the warm-up is mispredicted in the measured part", async () => {
  const trace = [
    { kind: Kind.Fetch, address: 64n },
    { kind: Kind.Branch, address: 64n, outcome: Branch.Return },
  ];
  const options = { warmup: 3, instructions: [5] };
  const [core] = await expectSameEitherWay(machineWith(), [trace], options);
  // No call has told where it returns to.
  expect(core.mispredictions).toBe(5);
});

describe("an extreme trace", () => {
  const CHAIN = { sources: 1, destinations: 1 };

  it("may have the longest gap, and a write-back of its own", async () => {
    const trace = [
      load(1, { instructions: 2 ** 32 - 1, ...CHAIN }),
      load(2, { instructions: 256, ...CHAIN }),
      { kind: Kind.WriteBack, address: 192n, instructions: 0 },
      load(3, { instructions: 255 }),
    ];
    const clock = { length: 1e8, unit: "cycles" };
    const [core] = await expectSameEitherWay(machineWith(), [trace], { clock });
    expect(core).toMatchObject({ instructions: 2 ** 32 + 510, l1d: { accesses: 3, misses: 2 } });
    expect(core.cycles / 2 ** 30).toBeCloseTo(1, 5);
  });

  /** Many times the requests that the second stage has room for, all in one instruction. */
  const LINES = 5000;
  const floods = (kind) => ({
    "one record": [{ kind, address: 0n, size: 4 * LINES }],
    "records of no instructions": times(LINES, (i) => ({
      kind,
      address: BigInt(4 * i),
      instructions: i === 0 ? 1 : 0,
    })),
  });

  describe.each(["Load", "Store"])("may flood the LLC with %ss", (kind) => {
    it.each(Object.entries(floods(Kind[kind])))("in %s, each taking its time", async (_, flood) => {
      const description = machineWith({ ...NO_PRIVATE_CACHES, line: 4, "core.mshrs": 1 }, 2);
      // The whole flood waits for this load's answer.
      const trace = [load(1e6, CHAIN), ...flood.with(0, { ...flood[0], sources: 1 })];
      const cores = await expectSameEitherWay(description, [trace, trace]);
      const { llc, memory, core } = description;
      const missCycles = llc.latency + (memory.latencyNs * core.mhz) / 1000;
      for (const own of cores) {
        expect(own).toMatchObject({ instructions: 2, llc: { accesses: LINES + 1 } });
        expect(own.cycles / missCycles / LINES).toBeCloseTo(1, 2);
      }
    });
  });

  it("may flood the L1D with hits of no instructions", async () => {
    const trace = [load(1), ...times(20_000, () => load(1, { instructions: 0, ...CHAIN }))];
    const [core] = await expectSameEitherWay(machineWith(), [trace]);
    expect(core).toMatchObject({ instructions: 1, l1d: { accesses: 20_001, misses: 1 } });
  });
});

it.each([
  [{}, [], false],
  [{ "llc.prefetcher": "next-line" }, ["llc"], false],
  [{ "llc.inclusion": "inclusive" }, [], true],
  [{ "llc.inclusion": "exclusive" }, [], true],
  [{ "l2.prefetcher": "next-line" }, [], true],
  [{}, ["l2"], true],
])("with %o and %o resizable, the stages take turns: %s", (settings, resizable, answer) => {
  expect(isCoupled(machineWith(settings, 2, undefined, resizable), ["umon"])).toBe(answer);
});

it.each(monitors.filter(({ attach }) => attach).map(({ id }) => id))(
  "the stages take turns for %s just if that watches a private cache",
  (id) => {
    const machine = machineWith({}, 2);
    const { cores } = buildCaches(machine, [id]);
    const isWatched = cores.some(({ l1i, l1d, l2 }) => [l1i, l1d, l2].some((own) => own.watcher));
    expect(isCoupled(machine, [id])).toBe(isWatched);
  },
);
