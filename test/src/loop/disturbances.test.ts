import { describe, expect, it } from "vitest";
import { allocating, definePolicy, run } from "waykeeper";
import { readLog, sandbox } from "../../support/cli.js";
import { cliff, runCurves } from "../../support/curves.js";

const { path } = sandbox();

const PLANTS = [
  ["curves", [{ curves: cliff(4, { l1d: [40], apki: 300 }) }, { curves: cliff(20) }]],
  ["the machine", [{ workload: "uniform:size=1MiB" }, { workload: "stream" }]],
];

/** Asks for one more way for core 0 after each epoch, and keeps what it is given. */
function climber(seen) {
  const allocate = (sample, ways) => seen.push(sample) && ways + 1;
  const commands = (ways) => [{ type: "way-quotas", ways: [ways, 1] }];
  const statechart = () => allocating({ initial: 1, allocate, commands });
  return definePolicy({
    id: "climber",
    summary: "",
    hardware: { enforcement: "quota-lru" },
    statechart,
  });
}

describe.each(PLANTS)("on %s", (_, cores) => {
  async function disturbed(set, more = {}) {
    const seen = [];
    const options = { cores, policy: climber(seen), epoch: "200k", epochs: 6, set, ...more };
    return { seen, ...(await runCurves([], options)) };
  }

  it("a late command is in force so many epochs later, and the first at once", async () => {
    const ways = async (delay) =>
      (await disturbed({ "plant.delay": delay })).samples.map(({ cores }) => cores[0].ways);
    expect(await ways(0)).toEqual([1, 2, 3, 4, 5, 6]);
    expect(await ways(2)).toEqual([1, 1, 1, 2, 3, 4]);
  });

  it("noise stays within its bound, follows the seed, and leaves the result alone", async () => {
    const { seen, samples, result } = await disturbed({ "plant.noise": 0.1 });
    const errors = seen.flatMap(({ cores }, epoch) =>
      cores.map(({ instructions }, i) => instructions / samples[epoch].cores[i].instructions - 1),
    );
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.1001);
    expect([Math.min(...errors) < -0.03, Math.max(...errors) > 0.03]).toEqual([true, true]);
    expect(
      seen.flatMap(({ cores }) => cores).filter(({ llc }) => llc.misses > llc.accesses),
    ).toEqual([]);
    expect((await disturbed({ "plant.noise": 0.1 })).seen).toEqual(seen);
    expect(result.cores).toEqual((await disturbed({})).result.cores);
  });

  it("a fault hits the counters, core and epochs that it names", async () => {
    const faults = "zero:llc/1@1,huge:instructions@2,stuck@3-4,missing:monitors/0@5";
    const { seen, samples } = await disturbed({ "plant.faults": faults });
    expect(seen[0]).toEqual(samples[0]);
    expect(seen[1].cores.map(({ llc }) => llc.accesses)).toEqual([
      samples[1].cores[0].llc.accesses,
      0,
    ]);
    expect(seen[2].cores.map(({ instructions }) => instructions)).toEqual([
      2 ** 53 - 1,
      2 ** 53 - 1,
    ]);
    expect(seen[4].cores.map(({ umon }) => umon)).toEqual(samples[2].cores.map(({ umon }) => umon));
    expect(seen[4].cores[0].ways).toBe(5);
    expect(seen[5].cores.map((core) => "umon" in core)).toEqual([false, true]);
  });

  it("the log has what the controller saw, where that is not what happened", async () => {
    const { seen } = await disturbed({ "plant.faults": "zero@1" }, { log: path("seen.jsonl") });
    const { header, epochs } = readLog(path("seen.jsonl"));
    expect(header.plant.faults).toEqual(["zero@1"]);
    expect(epochs.map((line) => line.seen)).toEqual(
      seen.map((each, i) => (i === 1 ? each : undefined)),
    );
  });
});

it.each([
  ["zero", /a fault is KIND/],
  ["zero:umom@1", /a fault is KIND/],
  ["zero@5-2", /a fault is KIND/],
  ["zero/1@2", /names a core beyond the last, which is 0/],
])("the fault %s is refused", async (fault, message) => {
  const options = { cores: [{ workload: "loop" }], set: { "plant.faults": fault } };
  await expect(run(options)).rejects.toThrow(message);
});
