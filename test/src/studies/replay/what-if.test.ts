import { describe, expect, it } from "vitest";
import { replay, run } from "waykeeper";
import { timingOf } from "../../../../src/inputs/curves/cpi/fit-to-cpi.js";
import { timingOfStalls } from "../../../../src/inputs/curves/cpi/fit-to-stalls.js";
import { describeMachine } from "../../../../src/inputs/machines/machine.js";
import { CoreHistory } from "../../../../src/studies/replay/what-if/history.js";
import { sandbox } from "../../../support/cli.js";
import { sum } from "../../../support/machine.js";

const { path, write } = sandbox();

/** Each core's IPC, then all LLC misses and the energy: as estimated from a log, over as simulated. */
async function ratios(options, policy, logged = {}) {
  await run({ ...options, ...logged, log: path("log") });
  const figures = ({ cores, memory, energy }) => [
    ...cores.map(({ ipc }) => ipc),
    memory.reads,
    energy.joules,
  ];
  const simulated = figures(await run({ ...options, policy }));
  const { estimate } = await replay(path("log"), { policy, whatIf: true });
  return figures(estimate).map((figure, i) => figure / simulated[i]);
}

const within = (share) => expect.toSatisfy((ratio) => Math.abs(ratio - 1) < share);

describe("an estimate", () => {
  const small = {
    set: {
      "llc.size": "256KiB",
      "l2.size": "16KiB",
      "l1d.size": "4KiB",
      "umon.sets": "all",
      "umon.privateOneIn": 1,
    },
    instructions: "1M",
    // Long enough for a fast core to fill the ways that a controller gives it.
    warmup: "400k",
    epoch: "200k",
  };
  const cores = [{ workload: "uniform:size=192KiB" }, { workload: "uniform:size=1MiB" }];

  it.each([
    ["ucp", {}],
    ["fixed:mhz=1000", {}],
    ["lru", { policy: "fixed:llc=4,mhz=1400" }],
    ["fixed:l2=2", { monitor: ["way-counters"] }],
  ])(
    "for %s from a log of %j is within 5% of simulating it, on steady programs",
    async (policy, logged) => {
      expect(await ratios({ ...small, cores }, policy, logged)).toEqual(
        Array(4).fill(within(0.05)),
      );
    },
  );

  it("is rougher for a core that hardly missed in the log, but has its misses right", async () => {
    const [first, , misses] = await ratios({ ...small, cores }, "static:ways=3,13", {
      policy: "ucp",
    });
    expect([first, misses]).toEqual([within(0.15), within(0.01)]);
  });

  it("lets streams gain from a core that leaves a full memory channel", async () => {
    const names = ["loop:size=160KiB", "stream", "stream", "stream:gap=31"];
    const options = {
      ...small,
      instructions: "400k",
      cores: names.map((workload) => ({ workload })),
    };
    const [, ...streams] = (await ratios(options, "static:ways=13,1,1,1")).slice(0, 4);
    expect(streams).toEqual(Array(3).fill(within(0.05)));
  });

  it.each([{ instructions: "300k" }, { instructions: undefined, epochs: 5 }])(
    "gives the log's own IPC under its policy, with unequal cores in a run of %j",
    async (length) => {
      const names = ["loop:size=64", "uniform:size=1MiB,chains=1", "stream", "sort:size=256KiB"];
      const options = { ...small, ...length, warmup: "50k", epoch: "100k" };
      const { cores } = await run({
        ...options,
        cores: names.map((workload) => ({ workload })),
        policy: "static",
        log: path("log"),
      });
      const { estimate } = await replay(path("log"), { whatIf: true });
      expect(estimate.cores.map(({ ipc }, i) => ipc / cores[i].ipc)).toEqual(
        Array(4).fill(within(0.03)),
      );
    },
  );

  it("takes a real machine's memory to be as fast as its log shows", async () => {
    const curves = write("curves.csv", "bench,nr_ways,ipc,llcmpki\na,1,1,8\n");
    const log = write("real.csv", "duration_s,instructions,cycles,llc_misses\n1,2e9,2e9,6e8\n");
    const { estimate } = await replay(log, { curves, whatIf: true });
    expect(estimate.cores[0].ipc).toBeCloseTo(1);
  });

  it("follows each core's phases by its instructions, when it runs at another speed", async () => {
    const phase = (llc) => ({ instructions: 30e6, cpi: 0.25, apki: 40, llc });
    const phased = { curves: [phase([40, 40, 40, 40, 40, 40, 40, 40, 40, 40, 40, 0]), phase([2])] };
    const options = {
      cores: [phased, { curves: { cpi: 0.25, apki: 90, llc: [90] } }],
      instructions: "120M",
      epoch: "1M",
    };
    const [ratio] = await ratios(options, "static:ways=12,4");
    expect(ratio).toEqual(within(0.2));
  });

  it("on a real machine's log scales measured curves to each interval", async () => {
    const curves = write(
      "curves.csv",
      "bench,nr_ways,ipc,llcmpki,llcrpki\na,1,1,8,10\na,2,2,4,10\n",
    );
    const log = write(
      "real.csv",
      "duration_s,instructions,cycles,llc_misses\n0.5,1e9,1e9,2e6\n1,1e9,2e9,6e6\n",
    );
    const estimateOf = async (policy) =>
      (await replay(log, { policy, curves, whatIf: true })).estimate.cores[0];
    expect(await estimateOf("lru")).toMatchObject({
      instructions: 2e9,
      ipc: expect.closeTo(2 / 3),
      llc: { misses: 8e6 },
    });
    expect(await estimateOf("fixed:llc=1")).toMatchObject({
      ipc: expect.closeTo(1 / 3),
      llc: { misses: 16e6 },
    });
  });
});

describe("the cost of a miss", () => {
  const machine = describeMachine([], 1);
  const cpiAt = (measured, llcMisses) =>
    timingOf({ ...measured, boost: 1 }, machine).cpi({ ...measured, llcMisses });

  it("is the whole latency of memory where each load waits for the one before", () => {
    // One access in 16 instructions, of 20 cycles to the LLC and 200 more to memory.
    expect(cpiAt({ llcAccesses: 1 / 16, llcMisses: 1 / 16, cpi: 220 / 16 }, 0)).toBeCloseTo(
      20 / 16,
    );
  });

  it("is shared by a burst, and hits cost nothing, where loads overlap", () => {
    expect(
      cpiAt({ llcAccesses: 1 / 16, llcMisses: 1e-4, cpi: 0.25 + 1e-4 * 47 }, 2e-4),
    ).toBeCloseTo(0.25 + 2e-4 * 47, 4);
  });
});

describe("the cost of a miss, by counted stalls", () => {
  const machine = describeMachine([], 1);
  const cpiAt = (llcMisses, stalls, otherMisses) => {
    const measured = {
      llcAccesses: 1 / 16,
      llcMisses,
      cpi: 3 + stalls.llc + stalls.memory,
      boost: 1,
    };
    return timingOfStalls(measured, stalls, machine).cpi({ ...measured, llcMisses: otherMisses });
  };

  it("leaves alone the time that the LLC did not cause", () => {
    expect(cpiAt(1 / 16, { llc: 0, memory: 220 / 16 }, 0)).toBeCloseTo(3 + 20 / 16);
    expect(cpiAt(1 / 16, { llc: 0, memory: 188 / 16 / 9 }, 0)).toBeCloseTo(3);
  });

  it("follows from the hits, for a core that never missed", () => {
    expect(cpiAt(0, { llc: 20 / 16, memory: 0 }, 1 / 16)).toBeCloseTo(3 + 220 / 16);
    // The window takes 32 of a miss's 220 cycles to fill, and then holds eight more misses.
    expect(cpiAt(0, { llc: 0, memory: 0 }, 1 / 16)).toBeCloseTo(3 + 188 / 16 / 9);
  });
});

it("a profile of any length keeps its sums in a bounded number of segments", () => {
  const profile = new CoreHistory();
  const epoch = {
    instructions: 3,
    cycles: 5,
    nominalCycles: 5,
    counters: { llcMisses: 1 },
    stacks: { llc: { hits: [2], misses: 1 } },
  };
  for (let i = 0; i < 20_001; i++) profile.add(epoch);
  const { segments } = profile;
  expect(segments.length).toBeLessThanOrEqual(2048);
  expect(
    [
      (each) => each.instructions,
      (each) => each.counters.llcMisses,
      (each) => each.stacks.llc.hits[0],
    ].map((of) => sum(segments.map(of))),
  ).toEqual([60_003, 20_001, 40_002]);
});
