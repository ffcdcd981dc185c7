import { describe, expect, it } from "vitest";
import { check } from "waykeeper/testing";

async function found(policy, property, seed) {
  const { properties } = await check(policy, { property, seed, set: { "check.transitions": 0 } });
  return properties[0].counterexample;
}

describe.each([0, 4_000_000_000])("with the seed %i, check finds that", (seed) => {
  it("way-alloc cycles with period 2", async () => {
    const { period, swing } = await found("way-alloc", "settles", seed);
    expect([period, swing.map(({ least, most }) => most - least)]).toEqual([2, [1, 1]]);
  });

  it.each([
    ["way-adaptable", 8],
    ["way-adaptable:symmetric=true", 14],
    ["way-adaptable:bits=2", 4],
    ["way-adaptable:bits=0", 2],
  ])("%s cycles with period %i", async (policy, period) => {
    const { summary } = await found(policy, "settles", seed);
    expect(summary).toBe(`cycles between 8 and 9 ways, period ${period}`);
  });

  it("way-adaptable stays at two ways under a long loop", async () => {
    expect(await found("way-adaptable", "recovers", seed)).toMatchObject({
      case: expect.stringMatching(/\+cliff$/),
      summary: expect.stringMatching(/it stays at 2 ways, against 8 to 9 ways$/),
    });
  });

  it("gcd-mcr has a sawtooth as long as its reset period", async () => {
    expect((await found("gcd-mcr", "settles", seed)).period).toBe(125);
    expect((await found("gcd-mcr:resetPeriod=50", "settles", seed)).period).toBe(50);
  });

  it("cache-power-budgeting retries under a gap, and ever more rarely with a hold-off", async () => {
    const always = await found("cache-power-budgeting", "settles", seed);
    expect(always.case).toMatch(/gap/);
    expect(always.period).toBeGreaterThan(1);
    expect(new Set(always.rows.map(({ state }) => state))).toEqual(
      new Set(["verifying", "baseline"]),
    );
    const rarely = await found("cache-power-budgeting:holdOff=2", "settles", seed);
    expect(rarely.summary).toMatch(/^keeps retrying .* ever more rarely/);
    expect(rarely.period).toBeUndefined();
  });

  it("static keeps every property that applies, and ucp is legal", async () => {
    const { properties } = await check("static", { seed, runs: 10 });
    expect(properties.map(({ holds, runs }) => [holds, runs])).toEqual(Array(7).fill([true, 10]));
    expect(await found("ucp", "legal", seed)).toBeUndefined();
  });
});
