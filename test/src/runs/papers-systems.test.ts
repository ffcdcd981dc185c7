// The parts of the papers' systems that show only in a whole run.
import { describe, expect, it } from "vitest";
import { defineMonitor, definePolicy, run } from "waykeeper";
import * as z from "zod";

async function samplesOf(options) {
  const samples = [];
  const result = await run({ ...options, onEpoch: ({ sample }) => samples.push(sample) });
  return { result, samples };
}

describe("an LLC that is of no use", () => {
  it.each(["coop-llc-resizing", "scr-wtt", "pcp"])(
    "keeps one way each under %s",
    async (policy) => {
      const cores = [0, 1].map(() => ({ workload: "stream:gap=63" }));
      const result = await run({ machine: "choi-yeung", cores, policy, epoch: "50k", epochs: 12 });
      expect(result.cores.map(({ ways }) => ways)).toEqual([1, 1]);
    },
  );
});

describe("greedy coordinate descent", () => {
  const choi = { machine: "choi", epoch: "20k" };

  it("keeps the full sizes through the warm-up", async () => {
    const cores = [{ workload: "stream:stride=8,gap=2" }];
    const options = { ...choi, cores, policy: "gcd-mcr", warmup: "300k", instructions: "300k" };
    const { samples } = await samplesOf(options);
    const l2Ways = (warmup) =>
      samples.filter((own) => own.warmup === warmup).map(({ cores }) => cores[0].active.l2.ways);
    expect(new Set(l2Ways(true))).toEqual(new Set([8]));
    expect(Math.min(...l2Ways(false))).toBeLessThan(8);
  });

  it("starts from UCP's partition, and not from an even one", async () => {
    const cores = [{ workload: "uniform:size=3MiB,gap=3" }, { workload: "stream" }];
    const { samples } = await samplesOf({
      ...choi,
      cores,
      policy: "gcd-cmp-mcr",
      epoch: "200k",
      epochs: 20,
    });
    expect(samples.at(-1).cores[0].ways).toBeGreaterThan(4);
  });

  it("loses less under grow, where a phase needs what the one before gave up", async () => {
    const cores = [
      {
        workload:
          "loop:size=4KiB,gap=2,instructions=600k+uniform:size=200KiB,gap=2,chains=1,instructions=200k",
      },
    ];
    const [full, published, growing] = await Promise.all(
      ["lru", "gcd-mcr", "gcd-mcr:grow=true"].map(async (policy) => {
        const result = await run({ ...choi, cores, policy, instructions: "2400k" });
        return result.cores[0].cycles;
      }),
    );
    expect(published / full).toBeGreaterThan(1.1);
    expect(growing / full).toBeLessThan(1.04);
  });
});

describe("opacu with sampled tags", () => {
  async function burstsUnder(opacu) {
    const { samples } = await samplesOf({
      cores: [{ workload: "uniform:size=192KiB,gap=15" }],
      policy: "fixed:llc=4",
      monitor: ["opacu"],
      set: { l2: "none", "l1d.size": "2KiB", "llc.size": "256KiB", opacu },
      epoch: "400k instructions",
      epochs: 2,
    });
    return samples[1].cores[0].opacu.bursts;
  }

  it("splits bursts, unless the real cache tells the depths that it has", async () => {
    const [exact, sampled, scaled, hybrid] = await Promise.all(
      [{}, { oneIn: 8 }, { oneIn: 8, scale: 2 }, { oneIn: 8, hybrid: true }].map(burstsUnder),
    );
    expect(sampled[0]).toBeLessThan(exact[0]);
    expect(sampled[0]).toBeGreaterThan(exact[0] / 8);
    expect(scaled).toEqual(sampled.map((count) => 2 * count));
    expect(hybrid.slice(0, 4)).toEqual(exact.slice(0, 4));
    expect(hybrid[7]).toBe(Math.round((exact[3] * sampled[7]) / sampled[3]));
  });
});

describe("temperature", () => {
  const thermal = { ambientCelsius: 40, kelvinPerWatt: 10, timeConstantMs: 0.2 };
  const hot = { cores: [{ workload: "loop:size=16KiB,gap=3" }], set: { thermal }, epoch: "50k" };

  it("follows the chip's power, as small steps of its equation do", async () => {
    const { samples } = await samplesOf({ ...hot, monitor: ["temperature"], epochs: 10 });
    let celsius = 40;
    for (const { seconds, energy, temperature } of samples) {
      const { staticJoules, dynamicJoules } = energy.parts.memory;
      const watts = (energy.joules - staticJoules - dynamicJoules) / seconds;
      for (let step = 0; step < 1000; step++)
        celsius += ((40 + 10 * watts - celsius) * (seconds / 1000)) / 0.0002;
      expect(temperature.celsius).toBeCloseTo(celsius, 2);
    }
  });

  it("is held under a limit by power budgeting", async () => {
    const hottestUnder = async (policy) => {
      const { samples } = await samplesOf({ ...hot, policy, monitor: ["temperature"], epochs: 80 });
      return Math.max(...samples.map(({ temperature }) => temperature.celsius));
    };
    expect(await hottestUnder("cache-power-budgeting:minBoost=0.5")).toBeGreaterThan(80);
    const limited = await hottestUnder("cache-power-budgeting:minBoost=0.5,maxCelsius=72");
    expect(limited).toBeGreaterThan(68);
    expect(limited).toBeLessThan(72.5);
  });
});

describe("the energy of monitors", () => {
  const options = { cores: [{ workload: "stream" }, { workload: "stream" }], instructions: "100k" };
  const llc = { leakageMw: 1024, accessNj: 32 };

  it("is that of UMON's 32 sets of 16 tags, by the LLC's table", async () => {
    const { energy, cores } = await run({ ...options, policy: "ucp", set: { energy: { llc } } });
    const { llc: cache, monitors } = energy.parts;
    // 2 KiB for each core is 1/1024 of the LLC, and one access in 64 is to a sampled set.
    expect(monitors.staticJoules / cache.staticJoules).toBeCloseTo(2 / 1024, 9);
    const accesses = cores[0].llc.accesses + cores[1].llc.accesses;
    expect(monitors.dynamicJoules * 1e9).toBeCloseTo(accesses / 64, 6);
  });

  it.each([
    ["a policy that needs none", { policy: "lru", monitor: ["opacu"] }],
    ["a machine that leaves it out", { policy: "ucp", set: { "energy.monitors": false } }],
  ])("is not charged to %s", async (_, more) => {
    expect((await run({ ...options, ...more })).energy.parts.monitors).toBeUndefined();
  });

  it("is charged for a user's monitor that gives its size", async () => {
    const monitor = defineMonitor({
      id: "big",
      summary: "Counts nothing",
      bytes: 2 ** 20,
      reading: z.object({}),
      create: () => ({ read: () => ({}) }),
    });
    const policy = definePolicy({
      id: "watching",
      summary: "Looks on",
      hardware: { monitors: [monitor] },
    });
    const { parts } = (await run({ ...options, policy })).energy;
    expect(parts.monitors.staticJoules).toBeCloseTo(parts.llc.staticJoules, 12);
  });
});
