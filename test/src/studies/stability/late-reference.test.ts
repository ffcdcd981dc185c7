import { expect, it } from "vitest";
import { allocating, definePolicy } from "waykeeper";
import { readTolerances } from "../../../../src/setup/tolerances.js";
import { Bench, own } from "../../../../src/studies/stability/observation/bench.js";
import { budget } from "../../../../src/studies/stability/properties/budget.js";
import { sum } from "../../../support/machine.js";

const CHANGE = 60_000;

/** Epochs count cycles, so a low clock gets more done in each while the core waits for memory. */
function early(mhz, { first = 1000, until = 29 } = {}) {
  return definePolicy({
    id: "early",
    summary: "",
    promises: { slowdown: 0.05 },
    statechart: () =>
      allocating({
        initial: first,
        allocate: ({ epoch }) => (epoch < until ? first : mhz),
        commands: (mhz) => [{ type: "frequency", mhz }],
      }),
  });
}

const REQUEST = {
  cores: [
    {
      workload: `stream:chains=1,gap=60,instructions=${CHANGE}+stream:chains=1,gap=15,instructions=1G`,
    },
  ],
  settings: [own("dvfs.transitionNs", 0)],
  options: [own("epoch", 5000), own("epochs", 40)],
};
const benchAt = (mhz) => new Bench(early(mhz), readTolerances([]));

it("budget compares with the same phase where the reference is too slow to reach it", async () => {
  const bench = benchAt(2000);
  const doneIn30 = async (other?) =>
    sum(
      (await bench.samples(REQUEST, other)).slice(0, 30).map(({ cores }) => cores[0].instructions),
    );
  expect(await doneIn30()).toBeGreaterThan(CHANGE);
  expect(await doneIn30("lru")).toBeLessThan(CHANGE);

  expect(await budget.judge(bench, REQUEST)).toBeGreaterThan(0);
  const violation = await budget.judge(benchAt(1200), REQUEST);
  expect((await violation()).summary).toMatch(/slower than lru, where the bound is 5%/);
});

it("budget gives a program as long to fill its caches as the late reference had", async () => {
  // From epoch 10 on this is lru itself. The loop's first pass lasts into the watched epochs.
  const bench = new Bench(early(2000, { first: 400, until: 9 }), readTolerances([]));
  const workload =
    "stream:chains=1,gap=7,instructions=5600+loop:size=34KiB,chains=1,gap=7,instructions=1G";
  const settings = [...REQUEST.settings, own("dvfs.mhz", [400, 2000])];
  const request = { ...REQUEST, cores: [{ workload }], settings };
  const doneIn = async (epochs, other?) =>
    sum(
      (await bench.samples(request, other))
        .slice(0, epochs)
        .map(({ cores }) => cores[0].instructions),
    );
  expect(await doneIn(10)).toBeGreaterThan(5600);
  expect(await doneIn(20, "lru")).toBeLessThan(5600);
  expect(await budget.judge(bench, request)).toBeGreaterThan(0);
});
