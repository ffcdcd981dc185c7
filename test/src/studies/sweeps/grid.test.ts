import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readSweep } from "../../../../src/studies/sweeps/definition.js";
import { Grid } from "../../../../src/studies/sweeps/grid.js";
import { geometricMean, studentT } from "../../../../src/studies/sweeps/means.js";
import { pairingsOf } from "../../../../src/studies/sweeps/pairing.js";
import { entriesOf, WHOLE } from "../../../../src/studies/sweeps/run-list.js";
import { verdictOn } from "../../../../src/studies/sweeps/scores.js";
import { packed } from "../../../../src/studies/sweeps/slurm/batches.js";
import { arrayLimitIn } from "../../../../src/studies/sweeps/slurm/commands.js";
import { Store } from "../../../../src/studies/sweeps/store.js";
import { sandbox } from "../../../support/cli.js";
import { sum, times } from "../../../support/machine.js";
import { PICKS, policyThat, SMALL_SWEEP } from "../../../support/sweeps.js";

const { write, path } = sandbox();
const NO_FLAGS = { settings: [], options: [] };

function sweepOf(text, warn = () => {}, name = "s.yaml") {
  write("picks.din", PICKS);
  return readSweep(write(name, text), NO_FLAGS, { warn });
}

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

const gridOf = (sweep) => Grid.of(sweep, new AbortController().signal);
const entriesIn = async (sweep, shard = WHOLE) =>
  all(entriesOf(await gridOf(sweep), new Store(undefined), shard));
const keysIn = async (...given) => (await entriesIn(...given)).map(({ run }) => run.key);
const keysOf = async (text) => keysIn(await sweepOf(text));
const newIn = (keys, known) => keys.filter((key) => !known.includes(key)).length;

describe("a run's key", () => {
  it("is shared by all who need that run, and a wider grid keeps it", async () => {
    const entries = await entriesIn(await sweepOf(SMALL_SWEEP));
    expect(entries.map(({ policy, alone }) => policy ?? alone).join(" ")).toBe(
      "lru ucp dip walk stream lru ucp dip walk stream lru ucp dip picks lru ucp dip picks",
    );
    const keys = entries.map(({ run }) => run.key);
    const wider = await keysOf(
      SMALL_SWEEP.replace("64KiB] }", "64KiB], policy.decay: [0.5, 0.9] }"),
    );
    expect([wider.length, newIn(wider, keys)]).toEqual([22, 4]);
  });

  it("goes by resolved settings and by content, and not by spelling or place", async () => {
    const keys = await keysOf(SMALL_SWEEP);
    expect(
      await keysOf(
        `# moved down\n${SMALL_SWEEP.replace("30k", "30000").replace("32KiB", "32768").replace("24KiB", "24576,gap=15")}seed: 1`,
      ),
    ).toEqual(keys);
    mkdirSync(path("moved"));
    const moved = await sweepOf(SMALL_SWEEP, undefined, "moved/s.yaml");
    renameSync(path("picks.din"), path("moved/picks.din"));
    expect(await keysIn(moved)).toEqual(keys);
    writeFileSync(path("moved/picks.din"), PICKS.replace("2 0\n", "2 4\n"));
    expect(newIn(await keysIn(moved), keys)).toBe(8);
    for (const more of ["seed: 2", "warmup: 1", "machine: { memory.latencyNs: 99 }"]) {
      expect(newIn(await keysOf(SMALL_SWEEP + more), keys)).toBe(18);
    }
  });

  it("changes with a user's policy, and with a file that it imports", async () => {
    const keysWith = (statement, value) => {
      write("part.ts", `export const value = ${value};`);
      write("mine.ts", `import { value } from "./part.js";${policyThat("mine", statement)}`);
      return keysOf(SMALL_SWEEP.replace("dip]", "./mine.ts]"));
    };
    const keys = await keysWith("value", 1);
    expect(
      [await keysWith("value", 1), await keysWith("value + 1", 1), await keysWith("value", 2)].map(
        (each) => newIn(each, keys),
      ),
    ).toEqual([0, 4, 4]);
  });

  it("is in just one shard", async () => {
    const sweep = await sweepOf(SMALL_SWEEP);
    const shards = await Promise.all(times(4, (i) => keysIn(sweep, { index: i + 1, count: 4 })));
    expect(shards.map(({ length }) => length)).toEqual([5, 5, 4, 4]);
    expect(shards.flat().sort()).toEqual((await keysIn(sweep)).sort());
  });
});

it("--instructions overrides every length in the file, and moves no region's start", async () => {
  write("picks.din", PICKS);
  write("p.txt", "2 0\n");
  write("w.txt", "1 0\n");
  const file = write(
    "lengths.yaml",
    `instructions: 1k
sweep:
  programs:
    - { workload: loop, instructions: 2k }
    - { name: parts, regions: [{ workload: zipf, weight: 1, instructions: 3k }] }
    - { trace: picks.din, simpoints: p.txt, weights: w.txt, interval: 400 }
  mixes: [[stream, loop, parts, picks]]`,
  );
  const lengthsWith = async (options) => {
    const [{ run }] = await entriesIn(await readSweep(file, { settings: [], options }, {}));
    return run.job.inputs.map(({ skip = 0, instructions }) => `${skip}+${instructions}`).join(" ");
  };
  expect(await lengthsWith([])).toBe("0+1000 0+2000 0+3000 800+400");
  expect(await lengthsWith([{ path: "instructions", value: "50", origin: "--instructions" }])).toBe(
    "0+50 0+50 0+50 800+50",
  );
});

describe("drawn mixes", () => {
  const POOL = times(7, (i) => `{ name: p${i}, workload: loop, class: ${i < 3 ? "a" : "b"} }`);
  const drawn = async (keys) =>
    (await sweepOf(`sweep: { programs: [${POOL}], mixes: [{ ${keys} }] }`)).mixes.map(
      ({ programs }) => programs.map(({ name }) => name),
    );

  it("differ from each other, repeat no program that they need not, and stay when more are drawn", async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(), fc.constantFrom(2, 4, 9), async (seed, cores) => {
        const mixes = await drawn(`draw: 9, cores: ${cores}, seed: ${seed}`);
        expect(new Set(mixes.map((mix) => String(mix.toSorted()))).size).toBe(9);
        expect(mixes.map((mix) => [mix.length, new Set(mix).size])).toEqual(
          times(9, () => [cores, Math.min(7, cores)]),
        );
        expect(await drawn(`draw: 4, cores: ${cores}, seed: ${seed}`)).toEqual(mixes.slice(0, 4));
      }),
      { numRuns: 10 },
    );
  });

  it("keep to their classes and their seed, and say when there are too few", async () => {
    const mixes = await drawn("draw: 12, classes: [b, a]");
    expect(mixes.filter(([first, second]) => first < "p3" || second >= "p3")).toEqual([]);
    expect(await drawn("draw: 12, classes: [b, a], seed: 2")).not.toEqual(mixes);
    expect((await drawn("draw: 4, cores: 1, from: [a, p6]")).flat().sort()).toEqual([
      "p0",
      "p1",
      "p2",
      "p6",
    ]);
    await expect(drawn("draw: 13, classes: [b, a]")).rejects.toThrow(
      /line 1: .* only 12 different mixes/,
    );
  });

  it("come from the files that a star matches", async () => {
    for (const name of ["b.din", "a.din", "a.txt", ".c.din"]) write(`pool/${name}`, PICKS);
    const { mixes } = await sweepOf(
      'sweep: { programs: [{ trace: "pool/*.din" }], mixes: [{ draw: 1, cores: 2 }] }',
    );
    expect(mixes[0].programs.map(({ name }) => name).sort()).toEqual(["a", "b"]);
  });
});

it("a policy's first refusal is kept, also from a case that needs no new run", async () => {
  const grid = await gridOf(
    await sweepOf(
      "policy: ucp\nsweep: { mixes: [[loop]], settings: { policy.decay: [0.5, 7, 8] } }",
    ),
  );
  await all(entriesOf(grid, new Store(undefined), WHOLE));
  expect([...grid.refusals]).toEqual([["ucp", expect.stringMatching(/decay is "7"/)]]);
});

it("keeper fails a sweep that it cannot run in only if it was asked for", async () => {
  const verdictWith = async (policy) => {
    const text = `${policy}\nset: { llc.replacement: drrip }\nsweep: { mixes: [[loop, stream]] }`;
    const [of] = await all((await gridOf(await sweepOf(text))).cases());
    return verdictOn(of, of.cells.at(-1), () => undefined);
  };
  expect(await verdictWith("")).toMatchObject({ status: "inapplicable" });
  expect(await verdictWith("policy: keeper")).toMatchObject({ status: "failed" });
});

describe("weighted regions", () => {
  const simpoints = (points, weights, warn?) => {
    write("p.txt", points);
    write("w.txt", weights);
    const program = "{ trace: picks.din, simpoints: p.txt, weights: w.txt, interval: 100M }";
    return sweepOf(
      `policy: lru\nwarmup: 10M\nsweep: { programs: [${program}], mixes: [[picks]] }`,
      warn,
    );
  };

  it("start where SimPoint says, and weigh CPI rather than IPC", async () => {
    const [of] = await all(
      (await gridOf(await simpoints("3 0\n0 1\n", "2.5e-1 1\r\n0.75 0\r\n"))).cases(),
    );
    const { runs } = of.cells[0];
    expect(
      runs.map(({ job: { warmup, inputs } }) => [
        inputs[0].skip ?? 0,
        warmup,
        inputs[0].instructions,
      ]),
    ).toEqual([
      [0, 0, 100e6],
      [290e6, 10e6, 100e6],
    ]);
    const endingOf = ({ job }) => {
      const cpi = job.warmup > 0 ? 2 : 1;
      const cores = [
        {
          instructions: 100e6,
          seconds: (cpi * 100e6) / 2e9,
          restarts: 0,
          llc: { misses: 1e5 * cpi },
        },
      ];
      const energy = { joules: 1, cacheJoules: 1, running: { watts: 1 } };
      return {
        result: { epochs: 1, cores, energy, control: { reconfigurations: 0, waysMoved: 0 } },
      };
    };
    expect(verdictOn(of, of.cells[0], endingOf).score).toMatchObject({
      throughput: 1 / 1.75,
      llcMpki: 1.75,
      weightedSpeedup: 1,
    });
  });

  it("are refused where the two files do not match, and scaled with a warning", async () => {
    await expect(simpoints("3 0\n0 1\n", "0.75 0\n0.25 2\n")).rejects.toThrow(
      /p.txt has cluster 1, and .*w.txt does not/,
    );
    await expect(simpoints("0.75 0\n", "3 0\n")).rejects.toThrow(
      /p.txt, line 1: expected a cluster's interval/,
    );
    const warnings = [];
    const { mixes } = await simpoints("3 0\n0 1\n", "0.3 0\n0.1 1\n", (text) =>
      warnings.push(text),
    );
    expect(mixes[0].programs[0].regions[0].weight).toBe(0.25);
    expect(warnings).toEqual([expect.stringContaining("add up to 40%")]);
  });

  it.each(["every", "aligned"])("keep their weights when %s pairs them", (way) => {
    const weights = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(fc.array(weights, { minLength: 1, maxLength: 4 }), (lists) => {
        const programs = lists.map((list) => ({
          regions: list.map((weight) => ({ weight: weight / sum(list) })),
        }));
        const pairings = pairingsOf({ programs }, way);
        for (const region of programs.flatMap(({ regions }) => regions)) {
          expect(
            sum(
              pairings
                .filter(({ regions }) => regions.includes(region))
                .map(({ weight }) => weight),
            ),
          ).toBeCloseTo(region.weight, 8);
        }
        if (way === "aligned")
          expect(pairings.length).toBeLessThanOrEqual(lists.flat().length - lists.length + 1);
      }),
    );
  });
});

it("a mean's interval is Student's, on the logarithms", () => {
  expect([1, 4, 6, 10, 39, 120].map((degrees) => studentT(degrees).toFixed(3)).join(" ")).toBe(
    "12.706 2.776 2.447 2.228 2.023 1.980",
  );
  const { mean, low, high } = geometricMean([1, 2, 4].map(Math.log));
  // The logarithms deviate by ln 2, so the interval is 2^(1 ± 4.303 / √3).
  expect([mean, low, high].map((value) => value.toFixed(3))).toEqual(["2.000", "0.357", "11.190"]);
  expect([geometricMean([0]), geometricMean([])]).toEqual([
    { mean: 1, low: null, high: null },
    null,
  ]);
});

describe("Slurm's tasks", () => {
  it("have every run once and in order, within the array's limit", async () => {
    const lengths = fc.array(fc.constantFrom(1e6, 3e8, 9e9), { minLength: 1, size: "medium" });
    await fc.assert(
      fc.asyncProperty(
        lengths,
        fc.integer({ min: 1, max: 20 }),
        fc.option(fc.integer({ min: 1, max: 9 }), { nil: undefined }),
        async (list, limit, pack) => {
          const runs = list.map((instructions, key) => ({
            key,
            job: { warmup: 0, inputs: [{ instructions }] },
          }));
          const tasks = await all(
            packed(runs, { runs: runs.length, cost: sum(list), limit, pack }),
          );
          expect(tasks.flat()).toEqual(runs);
          const most = Math.min(limit, Math.ceil(pack ? list.length / pack : sum(list) / 2e9));
          expect(tasks.length).toBeLessThanOrEqual(most);
          if (pack) expect(tasks).toHaveLength(most);
        },
      ),
    );
  });

  it("are as many as the lower of the cluster's two limits allows", () => {
    expect(
      arrayLimitIn(
        "MaxArraySize            = 100001\nSchedulerParameters     = bf_continue,max_array_tasks=500\n",
      ),
    ).toBe(500);
    expect(arrayLimitIn("MaxArraySize = 10\nSchedulerParameters = (null)")).toBe(10);
    expect(() => arrayLimitIn("MaxArraySize = 0")).toThrow(/--shard/);
  });
});

it.each([
  ["policy: lru", /has no mix/],
  ["sweep: { mixs: [] }", /no setting "mixs". Did you mean mixes/],
  ["sweep:\n  mixes:\n    - [loop, strem]", /line 3: "strem" is neither .* Did you mean stream/],
  ["sweep: { mixes: [loop, stream] }", /a mix is a list of programs/],
  ["sweep: { mixes: [[loop], [loop]] }", /two mixes are called "loop"/],
  ["sweep: { mixes: [{ draw: 2 }] }", /draw and then cores or classes/],
  ["sweep: { mixes: [{ draw: 2, cores: 2 }] }", /there is none/],
  ["sweep: { programs: [loop], mixes: [{ draw: 1, classes: [big] }] }", /name or class "big"/],
  ["sweep: { programs: [loop, loop] }", /two programs are called/],
  ["sweep: { programs: [{ name: x }] }", /either a trace or a workload/],
  ["sweep: { programs: [{ regions: [{ workload: loop }] }] }", /needs a weight/],
  ['sweep: { programs: [{ trace: "*.none" }] }', /no file matches/],
  ["sweep: { programs: [{ trace: gone.din }], mixes: [[gone]] }", /cannot read .*gone.din/],
  ["sweep: { mixes: [[loop]], settings: { llc.siz: [1M] } }", /Did you mean llc.size/],
  ["sweep: { mixes: [[loop]], settings: { llc.ways: [8, 8] } }", /different values/],
  ["sweep: { mixes: [[loop]], seeds: [one] }", /seeds is .* a whole number/],
  ["policy: ucp:decay=7\nsweep: { mixes: [[loop]] }", /ucp:decay=7 can run on no mix.*decay/],
  [
    "policy: ship\nsweep: { programs: [{ trace: d.din, format: din }], mixes: [[d]] }",
    /needs program counters/,
  ],
  ["epochs: 3\nsweep: { mixes: [[loop]] }", /no count of epochs/],
])("%j is refused with the reason", async (text, reason) => {
  write("d.din", "0 40\n");
  await expect(keysOf(text)).rejects.toThrow(reason);
});
