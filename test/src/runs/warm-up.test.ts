// Runs in which a fast core is measured, and even done, while a slow one is still warming.
import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { allocating, definePolicy, replay, run } from "waykeeper";
import { readLog, sandbox } from "../../support/cli.js";
import { sum } from "../../support/machine.js";

const { path, write, waykeeper } = sandbox();

/** Tries each split for two epochs, and then keeps the one whose second epoch had the most IPC. */
function explorer(splits) {
  const allocate = ({ cores }, rewards) =>
    rewards.length < 2 * splits.length ? [...rewards, sum(cores.map(({ ipc }) => ipc))] : rewards;
  const commands = (rewards) => {
    const settled = rewards.filter((_, epoch) => epoch % 2 === 1);
    const ways = splits[settled.length] ?? splits[settled.indexOf(Math.max(...settled))];
    return [{ type: "way-quotas", ways: [ways, 16 - ways] }];
  };
  return definePolicy({
    id: "explorer",
    summary: "",
    hardware: { enforcement: "quota-lru" },
    statechart: () => allocating({ initial: [], allocate, commands }),
  });
}

it("a controller that learns from IPC during warm-up does no worse for it", async () => {
  const resultAfter = (warmup) =>
    run({
      cores: [{ workload: "uniform:size=28KiB" }, { workload: "uniform:size=32KiB,chains=1" }],
      set: { l2: "none", "l1d.size": "1KiB", "llc.size": "32KiB" },
      // The best split comes last. A fast core that waited for the slow one would show no gain from it.
      policy: explorer([8, 4, 1, 15]),
      epoch: "50k",
      epochs: 20,
      warmup,
    });
  const [cold, warm] = [await resultAfter(0), await resultAfter("100k")];
  const ipcOf = ({ cores }) => sum(cores.map(({ ipc }) => ipc));
  expect([cold.cores[0].ways, warm.cores[0].ways]).toEqual([15, 15]);
  expect(ipcOf(warm)).toBeGreaterThan(ipcOf(cold));
});

describe("while a slow core is still warming", () => {
  const MIX = {
    cores: [{ workload: "loop:size=4KiB" }, { workload: "uniform:size=64MiB,chains=1" }],
    instructions: "10k",
    epoch: "10k",
  };
  let [result, epochs] = [];
  beforeAll(async () => {
    result = await run({
      ...MIX,
      policy: "flexdcp-qos:targets=0,0.5",
      warmup: "40k",
      set: { "plant.noise": 0.2 },
      log: path("log"),
    });
    ({ epochs } = readLog(path("log")));
  });

  it("its epochs count nothing of it, and all sum to the result", () => {
    const measured = epochs.filter(({ warmup }) => !warmup);
    expect(measured[1].cores[1]).toMatchObject({ instructions: 0, cycles: 0, ipc: 0 });
    expect(measured[1].cores[1].overrun.cycles).toBe(10_000);
    for (const [i, { cycles }] of result.cores.entries()) {
      expect(sum(measured.map(({ cores }) => cores[i].cycles))).toBe(cycles);
    }
    expect(sum(measured.map(({ energy }) => energy.joules))).toBeCloseTo(result.energy.joules, 12);
    expect(result.service.at(-1)).toMatchObject({ core: 1, met: true, epochShare: 1 });
  });

  it("that time costs no energy, and is no part of the delay", async () => {
    const slowSeconds = result.cores[1].seconds;
    expect(result.seconds).toBeGreaterThan(4 * slowSeconds);
    const { joules, edp, parts } = result.energy;
    // By default each core leaks 0.5 W.
    expect(parts.cores.staticJoules / slowSeconds).toBeCloseTo(2 * 0.5, 9);
    expect(edp / joules / slowSeconds).toBeCloseTo(1, 9);
  });

  it("noise shakes stalls too, within the cycles, and leaves the mark of warm-up", () => {
    expect(epochs.map(({ seen }) => seen.warmup)).toEqual(epochs.map(({ warmup }) => warmup));
    const whole = epochs.map(({ seen }) => seen.cores[1]).filter(({ cycles }) => cycles === 10_000);
    const stalls = whole.map(({ stalls }) => sum(Object.values(stalls)));
    expect(Math.max(...stalls)).toBeLessThanOrEqual(10_000);
    expect(Math.min(...stalls)).toBeLessThan(8500);
  });

  it("the log replays, exports and makes a page", async () => {
    expect(await replay(path("log"))).toMatchObject({ own: true, diverged: null, warnings: [] });
    for (const command of ["export log --as csv", "inspect log", "report log -o page.html"]) {
      const { status, stdout, stderr } = waykeeper(command);
      expect([status, stderr]).toEqual([0, expect.not.stringMatching(/error/i)]);
      expect(stdout).not.toMatch(/NaN|Infinity/);
    }
  });

  it("a controller hears of warm-up also from a log whose noisy samples do not say", async () => {
    const lines = readFileSync(path("log"), "utf8").trim().split("\n").map(JSON.parse);
    for (const { seen } of lines) delete seen?.warmup;
    write("early", lines.map((line) => `${JSON.stringify(line)}\n`).join(""));
    const heard = [];
    const allocate = ({ warmup }) => heard.push(warmup);
    const statechart = () => allocating({ initial: 0, allocate, commands: () => [] });
    await replay(path("early"), {
      policy: definePolicy({ id: "listener", summary: "", statechart }),
    });
    expect(heard).toEqual(epochs.map(({ warmup }) => warmup));
  });
});
