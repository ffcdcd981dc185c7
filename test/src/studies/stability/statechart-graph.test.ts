import { map } from "rxjs";
import { describe, expect, it } from "vitest";
import { definePolicy } from "waykeeper";
import { check } from "waykeeper/testing";
import { emit, setup } from "xstate";

const explored = async (policy, set = {}) =>
  (await check(policy, { property: "deterministic", runs: 1, set })).statechart;

describe("the n-bit machines", () => {
  it.each([
    ["way-adaptable", 8],
    ["way-adaptable:symmetric=true", 14],
    ["way-adaptable:bits=2,symmetric=true", 6],
  ])("of %s cycle between any two neighbouring sizes, with period %i", async (policy, period) => {
    const graph = await explored(policy);
    expect(graph).toMatchObject({
      exhaustive: true,
      inputs: 3,
      observed: false,
      unreachable: [],
      deadEnds: [],
      faults: [],
    });
    const pairs = Array.from({ length: 14 }, (_, i) => [period, 2 + i, 3 + i]);
    const cycles = graph.cycles.map(({ period, swing: [{ least, most }] }) => [
      period,
      least,
      most,
    ]);
    expect(cycles.sort((a, b) => a[1] - b[1])).toEqual(pairs);
  });

  it("are a dead end where two ways are all there is", async () => {
    const graph = await explored("way-adaptable:bits=0", { "llc.ways": 2 });
    expect(graph).toMatchObject({ states: 1, deadEnds: ["s0"], cycles: [] });
  });

  it("are explored on two cores that trade, if the machine is small enough", async () => {
    const small = await explored("way-alloc-power:bits=1", { "llc.ways": 6, "llc.size": "384KiB" });
    expect(small).toMatchObject({
      exhaustive: true,
      cores: 2,
      inputs: 36,
      unreachable: [],
      faults: [],
    });
    const large = await explored("way-alloc-power", { "check.transitions": 500 });
    expect(large).toEqual({
      exhaustive: false,
      reason: expect.stringMatching(/more than 500 transitions/),
    });
  });
});

it("way-alloc has no cycle but those of period 2", async () => {
  const { cycles } = await explored("way-alloc");
  // Core 0 has 2 to 14 ways, which makes twelve pairs.
  expect(cycles.map(({ period }) => period)).toEqual(Array(12).fill(2));
});

describe("a user's statechart", () => {
  const resize = (ways) => emit({ type: "resize", level: "llc", ways });
  const on = (signal, target) => ({ guard: ({ event }) => event.signal === signal, target });
  const chart = () =>
    setup({}).createMachine({
      initial: "large",
      states: {
        large: { entry: resize(16), on: { epoch: [on("hits", "small"), on("never", "illegal")] } },
        small: { entry: resize(4), on: { epoch: [on("misses", "large"), on("idle", "passing")] } },
        passing: { always: "asleep" },
        asleep: { entry: resize(1) },
        illegal: { entry: resize(0) },
        forgotten: {},
      },
    });
  const kindOf = ({ cores: [{ llc }] }) =>
    llc.accesses === 0 ? "idle" : llc.misses > 0 ? "misses" : "hits";
  const policy = (more) =>
    definePolicy({
      ...{ id: "modes", summary: "", hardware: { resizable: ["llc"] } },
      ...{ signals: () => map(kindOf), statechart: chart, ...more },
    });

  it("is explored over the signals that were seen, if it lists no inputs", async () => {
    expect(await explored(policy())).toEqual({
      ...{ exhaustive: true, cores: 1, states: 3, inputs: 3, observed: true },
      ...{ unreachable: ["illegal", "forgotten"], deadEnds: ["asleep"], faults: [] },
      cycles: [{ period: 2, swing: [{ part: "LLC", unit: "ways", least: 4, most: 16 }] }],
    });
  });

  it("shows the illegal command that a listed input leads to", async () => {
    const graph = await explored(policy({ inputs: () => ["hits", "misses", "never"] }));
    expect(graph).toMatchObject({
      observed: false,
      unreachable: ["asleep", "forgotten"],
      deadEnds: [],
    });
    expect(graph.faults).toEqual([expect.stringMatching(/"ways":0} is illegal: ways is 0/)]);
  });

  it("is not explored if its signal is a quantity", async () => {
    expect(await explored("ucp")).toEqual({
      exhaustive: false,
      reason: expect.stringMatching(/too many values/),
    });
  });
});

it("a verdict is exhaustive only where no plant could change it", async () => {
  const exhaustive = async (policy) =>
    (await check(policy, { runs: 1 })).properties
      .filter((each) => each.exhaustive)
      .map(({ name }) => name);
  expect(await exhaustive("static")).toEqual(["settles", "noise", "delay"]);
  expect(await exhaustive("ucp")).toEqual([]);
});
