import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as z from "zod";
import { parseClock, parseCount, parseSize } from "../../../src/base/settings/quantities.js";
import { parseSetting, readSettings } from "../../../src/base/settings/settings.js";
import { describeMachine } from "../../../src/inputs/machines/machine.js";
import { metricsOf } from "../../../src/studies/metrics/metrics.js";
import { machineWith } from "../../support/machine.js";

describe("quantities", () => {
  it.each(["5M", "5m", "5000k", "5e6", "5E+6", "5_000_000", "0.005G", " 5 M "])(
    "count %j as five million",
    (text) => {
      expect(parseCount(text)).toBe(5e6);
    },
  );

  it.each(["2MiB", "2MB", "2M", "2mb", "2048K", "2048kib", "2 MiB", "2097152", "2097152B"])(
    "size %j as 2^21 bytes",
    (text) => expect(parseSize(text)).toBe(2 ** 21),
  );

  it("are exact with a fraction, and refuse what is no number", () => {
    expect([parseCount("1.1M"), parseSize("1.5MiB")]).toEqual([1_100_000, 1_572_864]);
    for (const text of ["", "M", "5MiB", "0x", "1,000", "Infinity", "5M5"]) {
      expect(parseCount(text)).toBeUndefined();
    }
  });

  it.each([
    ["5M", 5e6, "cycles"],
    ["1000misses", 1000, "misses"],
    ["1Mmisses", 1e6, "misses"],
    ["100k accesses", 1e5, "accesses"],
    ["2e3Instructions", 2000, "instructions"],
  ])("read the epoch %j", (text, length, unit) =>
    expect(parseClock(text)).toEqual({ length, unit }),
  );
});

describe("settings", () => {
  it("take the type that a schema asks for, the last one winning", () => {
    const schema = z.object({
      rate: z.number().default(1),
      on: z.boolean().default(true),
      ways: z.array(z.int()).optional(),
      masks: z.array(z.string()).optional(),
      limit: z.union([z.number(), z.literal("off")]).default("off"),
      inner: z.object({ name: z.string().default("x") }).prefault({}),
    });
    const texts = [
      "rate=1",
      "rate=2.5k",
      "on=False",
      "ways=12, 4",
      "masks=10,0xf",
      "limit=3",
      "inner.name=7",
    ];
    expect(
      readSettings(
        schema,
        texts.map((text) => parseSetting(text, "--set")),
      ),
    ).toEqual({
      rate: 2500,
      on: false,
      ways: [12, 4],
      masks: ["10", "0xf"],
      limit: 3,
      inner: { name: "7" },
    });
  });

  it("have the documented defaults", () => {
    expect(machineWith()).toMatchObject({
      line: 64,
      l1i: { size: 32_768, ways: 8 },
      l1d: { size: 32_768, ways: 8, writePolicy: "write-back", writeAllocate: true },
      l2: { size: 262_144, ways: 8 },
      llc: { size: 2_097_152, ways: 16, replacement: "lru", inclusion: "non-inclusive" },
      core: { width: 4, rob: 128, mshrs: 16, mhz: 2000 },
      memory: { latencyNs: 100, gbPerSecond: 12.8 },
      umon: { sets: 32 },
    });
  });

  it("override the enforcement that a policy asks for, but not its replacement policy", () => {
    const hardware = { replacement: "fifo", enforcement: "quota-lru" };
    const partsWith = (texts) => {
      const settings = texts.map((text) => parseSetting(text, "--set"));
      const { llc, enforcement } = describeMachine(settings, 2, hardware);
      return [llc.replacement, enforcement];
    };
    expect(partsWith([])).toEqual(["fifo", "quota-lru"]);
    expect(partsWith(["llc.replacement=plru", "enforcement=way-mask"])).toEqual([
      "fifo",
      "way-mask",
    ]);
  });

  it("remove a level with none, and bring it back with a later setting", () => {
    expect(machineWith({ l2: "none" })).not.toHaveProperty("l2");
    expect(machineWith({ l2: "none", "l2.ways": 4 }).l2.ways).toBe(4);
  });
});

describe("the metrics", () => {
  const metricsFor = (ipcs, alone) =>
    metricsOf(ipcs.map((ipc, i) => [{ ipc, ipcAlone: alone[i] }]));

  it("weigh a core's programs by their time, and pass over a core that has none", () => {
    // 300 cycles alone against 500 in the mix, and slowdowns of 1 and 2.
    const programs = [
      { instructions: 100, ipc: 1, ipcAlone: 1 },
      { instructions: 400, ipc: 1, ipcAlone: 2 },
    ];
    expect(metricsOf([programs, []])).toEqual({
      throughput: 1,
      weightedSpeedup: expect.closeTo(0.6, 12),
      harmonicSpeedup: 2 / 3,
      antt: 1.5,
      maxSlowdown: 2,
    });
  });

  it("give the worked example for speedups of 0.5 and 0.8", () => {
    expect(metricsFor([1, 0.4], [2, 0.5])).toEqual({
      throughput: 1.4,
      weightedSpeedup: 1.3,
      harmonicSpeedup: expect.closeTo(0.6154, 4),
      antt: 1.625,
      maxSlowdown: 2,
    });
  });

  it("are N, 1 and 1 without interference, and else keep ANTT × HMWS = 1 and HMWS ≤ WS / N", () => {
    const ipcs = fc.array(
      fc.tuple(fc.integer({ min: 1, max: 400 }), fc.integer({ min: 1, max: 400 })),
      { minLength: 1 },
    );
    fc.assert(
      fc.property(ipcs, (pairs) => {
        const [shared, alone] = [0, 1].map((side) => pairs.map((pair) => pair[side] / 100));
        const { antt, harmonicSpeedup, weightedSpeedup } = metricsFor(shared, alone);
        expect(antt * harmonicSpeedup).toBeCloseTo(1, 12);
        expect(harmonicSpeedup).toBeLessThanOrEqual(weightedSpeedup / pairs.length + 1e-12);
        expect(metricsFor(alone, alone)).toMatchObject({
          weightedSpeedup: pairs.length,
          harmonicSpeedup: 1,
          antt: 1,
        });
      }),
    );
  });
});
