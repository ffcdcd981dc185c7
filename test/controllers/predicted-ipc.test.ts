import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { admit } from "../../controllers/policies/ipc/admission.js";
import { withTargets } from "../../controllers/policies/ipc/flexdcp-qos.js";
import { bestFor } from "../../controllers/policies/ipc/objectives.js";
import { projectedIpc } from "../../controllers/policies/ipc/projection.js";
import { drive, prepare } from "../support/controller.js";
import { machineWith, sum, times } from "../support/machine.js";

const A = [0.4, 0.5, 0.8, 0.9, 0.95, 0.98, 1, 1];
const B = [1, 1.5, 1.9, 2.25, 2.5, 2.7, 2.95, 3];

const curve = fc
  .array(fc.nat(20), { minLength: 8, maxLength: 8 })
  .map((steps) => steps.map((_, i) => (1 + sum(steps.slice(0, i + 1))) / 64));
const three = fc.tuple(curve, curve, curve);

/** A core whose bursts give this IPC curve, on a machine whose memory takes 200 cycles. */
function coreWith(ipcs, ways) {
  const cycles = ipcs.map((ipc) => 1e6 / ipc);
  const bursts = cycles.map((own) => (own - cycles.at(-1)) / 200);
  return {
    instructions: 1e6,
    cycles: cycles[ways - 1],
    ways,
    opacu: { bursts, actual: 0, window: 128 },
  };
}

async function steps(policy, curvesAt, epochs = 1) {
  const prepared = await prepare(policy, curvesAt(0).length, { "llc.ways": 8 });
  return drive(prepared, epochs, ({ cores }, epoch) => ({
    cores: curvesAt(epoch).map((ipcs, i) => coreWith(ipcs, cores[i].ways)),
  }));
}

const waysIn = ({ cores }) => cores.map(({ ways }) => ways);

describe("OPACU's model", () => {
  const withLatency = (cycles) => machineWith({ "memory.latencyNs": cycles / 2, "core.width": 8 });

  it("gives the worked IPCs", () => {
    const core = { instructions: 1000, cycles: 2000, ways: 2, opacu: { bursts: [3, 3, 2, 1] } };
    expect(projectedIpc(core, withLatency(300))).toEqual(
      [0.5, 0.5, 0.588, 0.714].map((ipc) => expect.closeTo(ipc, 3)),
    );
    const vortex = { instructions: 272e6, cycles: 178e6, ways: 1, opacu: { bursts: [50_000, 0] } };
    expect(projectedIpc(vortex, withLatency(250))[1]).toBeCloseTo(1.6435, 4);
  });

  it("starts from the real misses in a shared cache, and stays within the core's width", () => {
    const core = { instructions: 1000, cycles: 2000, opacu: { bursts: [9, 8, 0], actual: 8 } };
    expect(projectedIpc(core, withLatency(500))).toEqual([0.4, 0.5, 8]);
  });
});

describe("flexdcp", () => {
  it.each([
    ["throughput", [1, 7]],
    ["fairness", [4, 4]],
    ["weighted-speedup", [4, 4]],
  ])("has the worked choice for %s, and keeps it", async (objective, expected) => {
    const all = await steps(`flexdcp:objective=${objective}`, () => [A, B], 3);
    expect(all.slice(1).map(waysIn)).toEqual([expected, expected, expected]);
  });

  it.each([
    ["throughput", (ipcs) => sum(ipcs)],
    ["weighted-speedup", (ipcs, alone) => sum(ipcs.map((ipc, i) => ipc / alone[i]))],
    ["fairness", (ipcs, alone) => 3 / sum(ipcs.map((ipc, i) => alone[i] / ipc))],
  ])("is as good at %s as trying every partition", (objective, metric) => {
    const splits = times(36, (i) => [1 + (i % 6), 1 + Math.floor(i / 6)])
      .map(([a, b]) => [a, b, 8 - a - b])
      .filter(([, , c]) => c > 0);
    fc.assert(
      fc.property(three, (curves) => {
        const value = (ways) =>
          metric(
            curves.map((own, i) => own[ways[i] - 1]),
            curves.map((own) => own[7]),
          );
        expect(value(bestFor(objective, curves, []))).toBeCloseTo(
          Math.max(...splits.map(value)),
          9,
        );
      }),
    );
  });
});

describe("flexdcp-qos", () => {
  const choose = (curves, targets, more = {}) =>
    withTargets(curves, [], { targets, mode: "at-least", objective: "throughput", ...more });

  it("has the worked choices", () => {
    expect([0.8, 0.96].map((target) => choose([A, B], [target]))).toEqual([
      [3, 5],
      [6, 2],
    ]);
  });

  it("takes a known full speed, gives no more than is needed if told so, and serves core 0 first", () => {
    expect(choose([A, B], [0.8], { fullIpc: [1.2] })).toEqual([6, 2]);
    expect(choose([B, A], [0.5], { mode: "exact" })).toEqual([2, 6]);
    expect(choose([A, B], [0.96, 0.9])).toEqual([6, 2]);
  });

  it("meets every predicted target where they all fit", () => {
    fc.assert(
      fc.property(three, fc.array(fc.nat(10), { minLength: 3, maxLength: 3 }), (curves, tenths) => {
        const targets = tenths.map((tenth) => tenth / 10);
        const needs = curves.map(
          (own, i) => 1 + own.filter((ipc) => ipc < targets[i] * own[7]).length,
        );
        const ways = choose(curves, targets);
        expect([sum(ways), Math.min(...ways) > 0]).toEqual([8, true]);
        if (sum(needs) <= 8) expect(ways.filter((own, i) => own < needs[i])).toEqual([]);
      }),
    );
  });
});

it("opacu-way-gating keeps the fewest ways within its slowdown, and gates the rest", async () => {
  const last = async (curves) =>
    (await steps("opacu-way-gating:slowdown=0.11", () => curves)).at(-1);
  expect(await last([A])).toMatchObject({ cores: [{ ways: 4 }], active: { llc: { ways: 4 } } });
  expect(waysIn(await last([A, times(8, () => 1)]))).toEqual([4, 1]);
  expect(waysIn(await last([A, B]))).toEqual([4, 4]);
});

describe("vpm", () => {
  it("revokes the request of lowest priority in an overload, and admits it again afterwards", async () => {
    const flat = times(8, () => 1);
    const all = await steps(
      "vpm:targets=0.96,minimum=1,4",
      (epoch) => [epoch === 1 ? A : flat, B],
      3,
    );
    expect(all.map(({ state }) => /core1\.(\w+)/.exec(state)[1])).toEqual([
      "bound",
      "bound",
      "unbound",
      "bound",
    ]);
    expect(all.map(waysIn)).toEqual([
      [4, 4],
      [1, 7],
      [6, 2],
      [1, 7],
    ]);
  });

  it("gates what lies beyond the maxima, or beyond the requests if told so", async () => {
    const last = async (policy) => (await steps(policy, () => [A, B])).at(-1);
    expect(await last("vpm:maximum=2,3")).toMatchObject({
      cores: [{ ways: 2 }, { ways: 3 }],
      active: { llc: { ways: 5 } },
    });
    expect(waysIn(await last("vpm:minimum=4,1,excess=gate"))).toEqual([4, 1]);
  });

  it("binds only what fits, and refuses nothing that would", () => {
    const cores = fc.array(fc.tuple(fc.integer({ min: 1, max: 8 }), fc.boolean()), {
      maxLength: 6,
    });
    fc.assert(
      fc.property(cores, (list) => {
        const requests = list.map(([ways]) => ways);
        const bound = admit(
          requests,
          list.map(([, was]) => was),
          8,
        );
        const spare = 8 - sum(requests.map((ways, i) => (bound[i] ? ways : 1)));
        expect(spare).toBeGreaterThanOrEqual(0);
        expect(requests.filter((ways, i) => !bound[i] && ways - 1 <= spare)).toEqual([]);
      }),
    );
  });

  it.each([
    ["vpm:minimum=5,maximum=4", /gives core 0 5 ways, but it can have at most 4/],
    ["flexdcp-qos:targets=0.5,0.5,0.5", /policy.targets has 3 values, but there are 2 cores/],
  ])("refuses %s", async (policy, message) => {
    await expect(prepare(policy, 2)).rejects.toThrow(message);
  });
});
