import fc from "fast-check";
import { expect, it } from "vitest";
import { run } from "waykeeper";
import { missCountOf } from "../../../../controllers/predictors/histogram.js";
import { missCurve } from "../../../../controllers/signals/miss-curve.js";
import { flatten } from "../../../../src/base/settings/settings.js";
import { workloads } from "../../../../src/inputs/workloads/catalogue.js";
import { measure } from "../../../../src/studies/profiles/measure.js";
import { planMix, profileOf } from "../../../../src/studies/profiles/plan.js";
import { sandbox } from "../../../support/cli.js";
import { NO_PRIVATE_CACHES, sum, times } from "../../../support/machine.js";

const { write } = sandbox();

async function profile({ cores, set = {}, ...options }, how = {}) {
  const [settings, values] = [set, options].map((tree) => flatten(tree, () => "test"));
  const mix = await planMix({ cores, settings, options: values });
  return (await profileOf(mix, how, measure)).profile.programs;
}

const cache = (lines) => ({ size: 64 * lines, ways: lines });

/** Some cross a line, or the 4 GiB mark, and some have other instructions before them. */
const traces = fc
  .array(
    fc.tuple(
      fc.constantFrom("load", "store", "modify"),
      fc.nat(900),
      fc.constantFrom(0, 2 ** 32 - 400),
      fc.constantFrom(1, 8, 200),
      fc.nat(3),
    ),
    { minLength: 1, maxLength: 80, size: "max" },
  )
  .map((rows) => {
    const lines = rows.map(
      ([kind, at, base, size, count], i) => `${kind},${base + at},${size},${i ? count : 1}\n`,
    );
    return `kind,address,size,instructions\n${lines.join("")}`;
  });
const methods = fc.record(
  { warmup: fc.nat(60), instructions: fc.integer({ min: 1, max: 300 }) },
  { requiredKeys: [] },
);

it("the curve is the simulator's fully associative cache at every size, with any warm-up and length", async () => {
  await fc.assert(
    fc.asyncProperty(traces, methods, async (text, method) => {
      const cores = [{ trace: write("t.csv", text) }];
      const [{ reuse, instructions }] = await profile({ cores, ...method });
      for (let lines = 1; lines <= (reuse.distances.at(-1) ?? 0) + 2; lines++) {
        const [real] = (
          await run({ cores, ...method, set: { ...NO_PRIVATE_CACHES, llc: cache(lines) } })
        ).cores;
        expect([instructions, ...[0, lines].map(missCountOf(reuse))]).toEqual([
          real.instructions,
          real.llc.accesses,
          real.llc.misses,
        ]);
      }
    }),
    { numRuns: 20 },
  );
});

it("an exclusive LLC adds its capacity to that of the level above", async () => {
  await fc.assert(
    fc.asyncProperty(
      traces,
      fc.integer({ min: 1, max: 6 }),
      fc.integer({ min: 1, max: 9 }),
      async (text, upper, lower) => {
        const cores = [{ trace: write("t.csv", text) }];
        const set = {
          l2: "none",
          l1d: cache(upper),
          llc: { ...cache(lower), inclusion: "exclusive" },
        };
        const [[{ reuse }], real] = [await profile({ cores }), await run({ cores, set })];
        expect(missCountOf(reuse)(upper + lower)).toBe(real.cores[0].llc.misses);
      },
    ),
    { numRuns: 30 },
  );
});

it.each([
  ["l1d", "non-inclusive"],
  ["l2", "non-inclusive"],
  ["llc", "non-inclusive"],
  ["llc", "exclusive"],
])(
  "at the %s, %s, both the sets and the whole are exact, with write-backs",
  async (level, inclusion) => {
    const cores = [{ workload: "zipf:size=16KiB,stores=0.4,gap=1" }];
    const small = { l1d: cache(4), l2: cache(8), "llc.inclusion": inclusion };
    const of = (sets, ways) => ({
      cores,
      instructions: 9000,
      warmup: 700,
      set: { ...small, [level]: { size: 64 * sets * ways, ways } },
    });
    const [{ stack, reuse, cycles }] = await profile(of(3, 8), { level });
    const missesOf = async (sets, ways) => (await run(of(sets, ways))).cores[0][level].misses;
    expect(missCurve(stack)).toEqual(await Promise.all(times(8, (i) => missesOf(3, i + 1))));
    expect([5, 60].map(missCountOf(reuse))).toEqual([await missesOf(1, 5), await missesOf(1, 60)]);
    expect(cycles).toBe((await run(of(3, 8))).cores[0].cycles);
  },
);

it.each(workloads.filter(({ loopOf }) => loopOf).map(({ id }) => id))(
  "threads of %s divide its work, and each pass touches all its data",
  async (id) => {
    const [few, more] = await Promise.all(
      [2, 5].map(async (threads) => {
        const cores = [{ workload: `${id}:size=40KiB,threads=${threads}` }];
        const mix = await planMix({ cores, settings: [], options: [] });
        const passes = (count) =>
          profile({ cores, instructions: count * Math.max(...mix.machine.barriers) });
        const [[once], [twice]] = [await passes(1), await passes(2)];
        const references = [once, twice].map(({ reuse }) => missCountOf(reuse)(0));
        expect([once.threads, twice.reuse.infinite > 600, references[1]]).toEqual([
          threads,
          true,
          2 * references[0],
        ]);
        const real = await run({ cores, instructions: Math.max(...mix.machine.barriers) });
        expect(sum(real.cores.map(({ l1d }) => l1d.accesses))).toBe(references[0]);
        return { instructions: once.instructions, references, footprint: twice.reuse.infinite };
      }),
    );
    expect(more).toEqual(few);
  },
);
