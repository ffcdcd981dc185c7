import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { minMisses } from "../../controllers/policies/utility/min-misses.js";
import { ucp } from "../../controllers/policies/utility/ucp.js";
import { Random } from "../../hw/tables/random.js";
import { run } from "../../src/index.js";
import { Controller } from "../../src/loop/controller.js";
import { sandbox } from "../support/cli.js";
import { machineWith, times } from "../support/machine.js";

const { write } = sandbox();

function controllerOf(policy, cores, ways, given = {}) {
  const machine = machineWith({ "llc.ways": ways }, cores, "quota-lru");
  const parameters = policy.parameters.parse(given);
  const controller = new Controller(policy, { machine, parameters, clock: policy.clock, seed: 1 });
  const decide = (gains) =>
    controller.decide({ epoch: 0, cores: gains.map((hits) => ({ umon: { hits, misses: 0 } })) })
      .commands[0].ways;
  return { first: controller.initial.commands[0].ways, decide };
}

const reads = (count, lineOf) =>
  times(count, (i) => `r ${(lineOf(i) * 64).toString(16)} 4\n`).join("");

/** 16 sets of 16 ways. With no latency anywhere, the two cores' accesses alternate. */
const IN_TURN = {
  machine: "llc-only",
  set: { llc: { size: "16KiB", latency: 0 }, memory: { latencyNs: 0, gbPerSecond: 1e9 } },
};

describe("ucp", () => {
  it("keeps a loop of 12 ways beside a stream, which lru and an even split lose", async () => {
    const cores = [
      {
        trace: write(
          "loop.din",
          reads(192, (i) => i),
        ),
      },
      {
        trace: write(
          "stream.din",
          reads(20_000, (i) => i),
        ),
      },
    ];
    const outcome = async (policy) => {
      const method = { warmup: 5000, instructions: 10_000, epoch: "2000accesses" };
      const result = await run({ cores, policy, ...IN_TURN, ...method });
      const [{ llc }] = result.cores;
      return [1 - llc.misses / llc.accesses, result.cores.map(({ ways }) => ways)];
    };
    expect(await outcome("lru")).toEqual([0, [undefined, undefined]]);
    expect(await outcome("static")).toEqual([0, [8, 8]]);
    expect(await outcome("ucp")).toEqual([1, [12, 4]]);
  });

  it.each([
    ["lru", 6000, 0.84],
    ["static", 6000, 0.78],
    ["ucp", 6000, 0.8],
    ["ucp", 300, 0.76],
    ["ucp", 50, 0.84],
  ])("trails lru on short phases: %s at epochs of %i hits %d", async (policy, length, expected) => {
    // The cores swap between 224 and 16 lines after every 1,200 accesses in all.
    const cores = times(2, (core) => {
      const random = new Random(1, core);
      const lineOf = (i) => random.below((Math.floor(i / 600) + core) % 2 ? 16 : 224);
      return { trace: write(`swap${core}.din`, reads(60_000, lineOf)) };
    });
    const { memory } = await run({ cores, policy, epoch: `${length}accesses`, ...IN_TURN });
    expect(Math.abs(1 - memory.reads / 120_000 - expected)).toBeLessThan(0.015);
  });

  it("equals lru and static on one core", async () => {
    const options = {
      cores: [{ workload: "zipf:stores=0.3" }],
      instructions: "300k",
      epoch: "20k",
    };
    const counts = async (policy) => {
      const { cores } = await run({ ...options, policy, set: { "llc.size": "64KiB", l2: "none" } });
      return [cores[0].cycles, cores[0].llc];
    };
    const baseline = await counts("lru");
    for (const policy of ["static", "ucp", "min-misses"])
      expect(await counts(policy)).toEqual(baseline);
  });

  it("starts from an even split, and lets an old phase fade by half each epoch", () => {
    const { first, decide } = controllerOf(ucp, 2, 4);
    const idle = [0, 0, 0, 0];
    expect(first).toEqual([2, 2]);
    expect(decide([[0, 0, 800, 0], idle])).toEqual([3, 1]);
    // 400 against 100, then 200 against 150, then 100 against 175.
    expect(times(3, () => decide([idle, [0, 0, 100, 0]]))).toEqual([
      [3, 1],
      [3, 1],
      [1, 3],
    ]);
  });

  it.each([
    [ucp, {}, [1, 3]],
    [ucp, { allocator: "optimal" }, [3, 1]],
    [ucp, { allocator: "reverse" }, [3, 1]],
    [ucp, { allocator: "greedy", minWays: 2 }, [2, 2]],
    [minMisses, {}, [3, 1]],
  ])("uses the allocator that it is given (%#)", (policy, parameters, expected) => {
    const { decide } = controllerOf(policy, 2, 4, parameters);
    expect(
      decide([
        [10, 0, 12, 0],
        [10, 7, 1, 0],
      ]),
    ).toEqual(expected);
  });

  it("holds still once steady counts have settled", () => {
    const curve = fc.array(fc.nat(30), { minLength: 8, maxLength: 8 });
    fc.assert(
      fc.property(
        fc.constantFrom(ucp, minMisses),
        fc.tuple(curve, curve, curve),
        (policy, gains) => {
          const { decide } = controllerOf(policy, 3, 8);
          const decisions = times(12, () => String(decide(gains)));
          expect(new Set(decisions.slice(5)).size).toBe(1);
        },
      ),
    );
  });
});
