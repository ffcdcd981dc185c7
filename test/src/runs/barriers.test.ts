import { describe, expect, it } from "vitest";
import { replay, run } from "waykeeper";
import { sandbox } from "../../support/cli.js";
import { sum } from "../../support/machine.js";

const { path, waykeeper } = sandbox();

/** Programs that run at one instruction a cycle, on both plants. */
const PLANTS = {
  machine: { workload: "loop:size=64" },
  curves: { curves: { cpi: 1, apki: 0, llc: [0] } },
};
const FREE = {
  "core.width": 1,
  "branches.predictor": "perfect",
  "memory.latencyNs": 0,
  "memory.gbPerSecond": 1e6,
  l2: "none",
  "llc.latency": 0,
  "l1d.latency": 0,
};

async function threads(core, barriers, options) {
  const samples = [];
  const result = await run({
    cores: barriers.map(() => core),
    set: { ...FREE, barriers },
    instructions: 4000,
    onEpoch: ({ sample, warmup }) => warmup || samples.push(sample.cores),
    ...options,
  });
  return { result, samples };
}

describe.each(Object.entries(PLANTS))("barriers on the %s", (_, core) => {
  it.each(["1 barrier", "3barriers", "170", "333 instructions"])(
    "give the worked time and imbalance with an epoch of %s",
    async (epoch) => {
      const { result, samples } = await threads(core, [1000, 800, 800, 600], {
        epoch,
        warmup: 250,
      });
      expect(result.cores.map(({ instructions }) => Math.round(instructions / 100))).toEqual([
        40, 32, 32, 24,
      ]);
      expect(result.balance).toEqual({
        iterations: 4,
        seconds: expect.closeTo(4000 / 2e9, 8),
        imbalanceSeconds: expect.closeTo(800 / 2e9, 8),
        imbalance: expect.closeTo(0.2667, 2),
      });
      expect(sum(samples.map((cores) => cores[3].barriers.idleCycles)) / 1600).toBeCloseTo(1, 1);
      if (epoch.includes("barrier")) expect(result.epochs).toBe(epoch === "1 barrier" ? 4 : 2);
    },
  );

  it("tell a controller who waits and what is left", async () => {
    const { samples } = await threads(core, [1000, 400], { epoch: 700 });
    expect(samples[0].map(({ barriers }) => barriers)).toMatchObject([
      { passed: 0, idleCycles: 0, instructionsLeft: 300 },
      { passed: 0, idleCycles: 300, instructionsLeft: 0 },
    ]);
    expect(samples[1][1].barriers).toMatchObject({
      passed: 1,
      computeCycles: 400,
      waitCycles: 600,
      idleCycles: 300,
    });
  });

  it("leave alone a core that takes no part", async () => {
    const { result, samples } = await threads(core, [1000, 500, 0], { epoch: "1barrier" });
    expect([result.cores[2].ipc, samples[0][2].barriers]).toEqual([
      expect.closeTo(1, 2),
      undefined,
    ]);
    expect(result.balance.imbalance).toBeCloseTo(0.5, 2);
  });
});

it("a sensitive straggler gains from min-exec-time beside a stream, and the summary says so", () => {
  const { stdout } = waykeeper(
    "compare --workload unbalanced:size=48KiB,work=60k --workload stream --set barriers=60k,30k --instructions 300k " +
      "--set llc.size=64KiB --set l2=none --set l1d.size=2KiB --policy lru,min-exec-time",
  );
  const found = [
    ...stdout.matchAll(/Time to completion (\S+) µs for 5 iterations. Imbalance \S+%/g),
  ];
  const [shared, balanced] = found.map(([, time]) => Number(time));
  expect(balanced).toBeLessThan(0.9 * shared);
});

it("the unbalanced workload brings its barriers, which a what-if refuses", async () => {
  const cores = Array(3).fill({ workload: "unbalanced:work=1000,excess=0.5" });
  const result = await run({ cores, instructions: 4100, log: path("threads.jsonl") });
  expect(result.cores.map(({ instructions }) => instructions)).toEqual([2000, 3000, 4000]);
  await expect(replay(path("threads.jsonl"), { whatIf: true })).rejects.toThrow(
    /waits at barriers/,
  );
});

it.each([
  [{ policy: "min-load-imb" }, /Give --workload unbalanced for each, or --set barriers=/],
  [{ epoch: "1barrier" }, /an epoch is counted in barriers, but there are none/],
  [{ monitor: ["barriers"] }, /a monitor counts barriers, but there are none/],
  [
    { set: { barriers: [5, 5] } },
    /barriers has 2 values, but needs one for all cores or one for each of the 4/,
  ],
])("%j is refused", async (options, message) => {
  await expect(run(options)).rejects.toThrow(message);
});
