import fc from "fast-check";
import { expect, it } from "vitest";
import { assertStable, check, judge, scenarios } from "waykeeper/testing";
import faulty from "./faulty.js";
import repaired from "./repaired.js";

it("the faulty governor flips its clock in every epoch", async () => {
  const { properties } = await check(faulty, { property: "settles" });
  expect(properties[0].counterexample?.period).toBe(2);
});

it("the repaired one breaks nothing but what it declares", async () => {
  await assertStable(repaired, { runs: 10 });
});

it("and settles on two streams or loops, even if it is obeyed three epochs late", async () => {
  const mixes = scenarios({ maxCores: 2, shapes: ["streaming", "cliff"] });
  const settles = fc.asyncProperty(mixes, async (scenario) => {
    expect(await judge(repaired, "delay", scenario, { set: { "check.delay": 3 } })).toBeUndefined();
  });
  await fc.assert(settles, { numRuns: 10 });
});
