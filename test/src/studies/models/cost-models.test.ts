import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { run } from "waykeeper";
import { attainableSpeedup } from "../../../../src/studies/models/imbalance-model.js";
import { caseOf, classOf, waysUnderLru } from "../../../../src/studies/models/workload-cases.js";
import { ROOT, sandbox } from "../../../support/cli.js";

const { json, waykeeper } = sandbox();
const SMALL = "--set llc.size=32KiB --set llc.ways=8 --set l2=none --set l1d.size=2KiB";

it("ucp feeds the loop whose misses overlap, and mlp-dcp the other for more throughput", () => {
  const [ucp, mlp] = json(["compare", join(ROOT, "examples/overlap.yaml")]).results;
  const isFed = ({ cores }) => cores.map(({ ways }) => ways >= 10);
  expect([isFed(ucp), isFed(mlp)]).toEqual([
    [true, false],
    [false, true],
  ]);
  expect(mlp.metrics.throughput).toBeGreaterThan(ucp.metrics.throughput);
  expect(mlp.memory.reads).toBeGreaterThan(ucp.memory.reads);
});

describe("workload-cases", () => {
  const mix = (...programs) => programs.map(([w90, aptc]) => ({ w90, aptc }));

  it("has the source's shares, classes and cases", () => {
    expect(waysUnderLru(mix([1, 2], [1, 4], [1, 10], [1, 16]), 16)).toEqual([1, 2, 5, 8]);
    expect([2, 3, 8, 9].map((w90) => classOf(w90, 16))).toEqual([
      "low",
      "saturating",
      "saturating",
      "high",
    ]);
    const pairs = [
      mix([4, 7.66], [3, 7.09]),
      mix([1, 28], [14, 11.9]),
      mix([14, 23.63], [15, 18.9]),
    ];
    expect(pairs.map((pair) => caseOf(pair, 16))).toEqual([1, 2, 3]);
  });

  it("finds a loop's ways", () => {
    const { rows, summary } = json(
      `predict workload-cases --workload loop:size=24KiB,chains=1 --workload stream --warmup 20k --instructions 20k ${SMALL}`,
    );
    expect(rows).toMatchObject([
      { w90: 6, class: "high" },
      { w90: 1, class: "low" },
    ]);
    expect(summary.case).toBe(2);
  });
});

it("opacu predicts lone misses at every way count", () => {
  const { rows, summary } = json(
    `predict opacu --verify --workload uniform:size=24KiB,gap=31,chains=1 --warmup 100k --instructions 100k ${SMALL} --set core.rob=32`,
  );
  expect(rows.map(({ ways }) => ways)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  expect(rows[7].ipc).toBeGreaterThan(4 * rows[0].ipc);
  expect(summary.worstError).toBeLessThan(0.05);
});

describe("imbalance-model", () => {
  it.each([
    [2, 0.6, 1.25],
    [1.1, 0.5, 1.0476],
    [1.8, 0.5, 1.1952],
    [1.5, 0, 1],
    [1, 0.4, 1],
  ])(
    "gives two threads with a slowdown of %d and an imbalance of %d a speedup of %d",
    (slowdown, imbalance, speedup) => {
      // The fast thread is slowed all the time, and the slow one until it is alone.
      const fast = (1 - imbalance) / slowdown;
      expect(attainableSpeedup(1, [fast, fast + imbalance], slowdown)).toBeCloseTo(speedup, 4);
    },
  );

  it("sees no gain where threads do not slow each other", () => {
    const thread = "--workload unbalanced:size=1KiB,work=20k,excess=1";
    const { summary } = json(
      `predict imbalance-model ${thread} ${thread} --warmup 10k --instructions 80k`,
    );
    expect(Object.values(summary)).toEqual([0.5, 1, 1].map((value) => expect.closeTo(value, 2)));
  });
});

describe("a promise of speed", () => {
  // At 200 cycles a miss, 12 ways give an IPC of 1 and fewer give 1/3.
  const cliff = { cpi: 0.8, apki: 10, llc: [...Array(11).fill(10), 0] };
  const served = (policy) =>
    run({ cores: [{ curves: cliff }, { curves: cliff }], policy, epochs: 10 });

  it("is judged over the run and in each epoch", async () => {
    const { service } = await served("flexdcp-qos:targets=0.9,0.9");
    expect(service).toEqual([
      {
        core: 0,
        promised: 0.9,
        achieved: expect.closeTo(0.9333, 3),
        met: true,
        epochShare: 0.9,
        basis: "predicted",
      },
      {
        core: 1,
        promised: 0.9,
        achieved: expect.closeTo(0.3333, 3),
        met: false,
        epochShare: 0,
        basis: "predicted",
      },
    ]);
    const [known] = (await served("flexdcp-qos:targets=0.5,fullIpc=1.6")).service;
    expect(known).toMatchObject({ achieved: expect.closeTo(0.5833, 3), met: true, basis: "given" });
  });

  it("is in the summary", () => {
    const { stdout } = waykeeper(
      `compare --policy flexdcp-qos --workload loop:size=24KiB --workload stream --warmup 60k --instructions 60k --epoch 20k ${SMALL}`,
    );
    expect(stdout).toMatch(
      /Core 0, loop, was promised 80% of its predicted full speed: met, at \S+%. It held in 100% of the epochs; against its run alone met/,
    );
  });
});
