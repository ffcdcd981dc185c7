import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { lookahead, thresholdedLookahead } from "../../controllers/allocators/auction.js";
import { privateWeight } from "../../controllers/policies/symbiotic/throttling.js";
import { selectWays } from "../../controllers/policies/symbiotic/way-selection.js";
import { countsOf, drive, prepare } from "../support/controller.js";
import { sum, times } from "../support/machine.js";

/** No L2, all sets sampled, 0.0495 nJ for a way of the L1D, 4.38 nJ for the LLC, and no leakage. */
const MACHINE = {
  l2: "none",
  umon: { sets: "all", privateOneIn: 1 },
  energy: { l1d: { leakageMw: 0 }, llc: { accessNj: 4.38, fixedDynamic: 1, leakageMw: 0 } },
};

/** `added[w - 1]` are the misses that going from w + 1 to w ways adds. */
function coreWith(accesses, misses, added, llc = times(16, () => 0)) {
  const hits = [accesses - misses - sum(added), ...added];
  return {
    instructions: accesses,
    l1d: { accesses, misses, writebacks: 0 },
    llc: { accesses: misses, misses: llc.at(-1), writebacks: 0 },
    umon: countsOf(llc),
    "way-counters": { l1d: [{ sets: 64, hits, misses }] },
  };
}

const MCF = [856_647, 166_736, [32_534, 6994, 4755, 4024, 3406, 2838, 2442]];
const ASTAR = [4_071_875, 30_415, [122_031, 14_174, 4894, 2989, 2437, 2125, 1900]];
const l1Ways = ({ cores }) => cores.map(({ active }) => active.l1d.ways);

async function waysUnder(name, cores = [MCF, ASTAR]) {
  const policy = await prepare(name, cores.length, MACHINE);
  return l1Ways(drive(policy, 1, () => ({ cores: cores.map((core) => coreWith(...core)) }))[1]);
}

describe("way selection", () => {
  it.each([
    [0, [8, 8], [8, 8], [8, 8]],
    [0.02, [8, 6], [8, 7], [6, 7]],
    [0.1, [6, 2], [6, 3], [3, 6]],
    [3, [1, 1], [1, 1], [1, 1]],
  ])(
    "at a threshold of %f sizes mcf and astar as printed, strictly and independently",
    async (t, ...expected) => {
      const names = [
        `pws:tPriv=${t}`,
        `pws:tPriv=${t},strict=true`,
        `independent-resizing:tPriv=${t}`,
      ];
      expect(await Promise.all(names.map((name) => waysUnder(name)))).toEqual(expected);
    },
  );

  it("stops at two ways with the power check, or as printed keeps the harmful step", async () => {
    expect(await waysUnder("lp-pws:tPriv=3")).toEqual([2, 2]);
    expect(await waysUnder("lp-pws:tPriv=3,onRise=stop")).toEqual([2, 1]);
    expect(await waysUnder("lp-pws:tPriv=0.1")).toEqual(await waysUnder("pws:tPriv=0.1"));
  });

  it("is the same independently on one core, and takes a way with no hits first", async () => {
    expect(await waysUnder("independent-resizing:tPriv=0.1", [MCF])).toEqual(
      await waysUnder("pws:tPriv=0.1", [MCF]),
    );
    expect(await waysUnder("pws:tPriv=0.001", [ASTAR, [10, 5, [5, 0, 0, 0, 0, 0, 0]]])).toEqual([
      7, 2,
    ]);
  });

  it("grows back as soon as the counters say so", async () => {
    const phases = [
      [100, 50, times(7, () => 0)],
      [100, 0, times(7, () => 10)],
    ];
    const steps = drive(await prepare("pws", 1, MACHINE), 2, (_, epoch) => ({
      cores: [coreWith(...phases[epoch])],
    }));
    expect(steps.map(l1Ways)).toEqual([[8], [1], [8]]);
  });

  const core = fc
    .record({
      accesses: fc.integer({ min: 1, max: 1e5 }),
      steps: fc.array(fc.nat(500), { minLength: 8, maxLength: 8 }),
    })
    .map(({ accesses, steps }) => ({ accesses, misses: steps.map((_, i) => sum(steps.slice(i))) }));
  const cores = fc.array(core, { minLength: 1, maxLength: 4 });
  const threshold = fc.nat(200).map((percent) => percent / 100);
  const select = (list, options) =>
    selectWays(
      list.map((l1d) => [l1d]),
      list.map(() => [7]),
      options,
    ).flat();

  it("gives no core more for a higher threshold, ignores scale, and overshoots by one step at most", () => {
    fc.assert(
      fc.property(cores, threshold, threshold, fc.boolean(), (list, tPriv, more, strict) => {
        const rungs = select(list, { tPriv, strict });
        expect(
          select(list, { tPriv: tPriv + more, strict }).every((rung, i) => rung <= rungs[i]),
        ).toBe(true);
        const scaled = list.map(({ accesses, misses }) => ({
          accesses: 4 * accesses,
          misses: misses.map((count) => 4 * count),
        }));
        expect(select(scaled, { tPriv, strict })).toEqual(rungs);
        const traffic = sum(list.map(({ misses }) => misses[7]));
        const added = sum(list.map(({ misses }, i) => misses[rungs[i]])) - traffic;
        expect(added).toBeLessThanOrEqual(tPriv * traffic + (strict ? 0 : 500));
      }),
    );
  });

  it("with the veto never leaves a core above its full-size power", () => {
    fc.assert(
      fc.property(cores, threshold, (list, tPriv) => {
        const models = list.map(({ accesses, misses }) => ({
          watts: ([rung]) => 0.0495 * (rung + 1) * accesses + 4.38 * misses[rung],
        }));
        const rungs = select(list, { tPriv, models, onRise: "veto" });
        expect(models.every(({ watts }, i) => watts([rungs[i]]) <= watts([7]))).toBe(true);
      }),
    );
  });
});

describe("thresholded lookahead", () => {
  it("gives each core from one way to its share under UCP, and no more in all for a higher threshold", () => {
    const gains = fc.array(fc.array(fc.nat(100), { minLength: 12, maxLength: 12 }), {
      minLength: 1,
      maxLength: 4,
    });
    fc.assert(
      fc.property(gains, fc.nat(100), fc.nat(100), (given, percent, more) => {
        const [ways, ucp] = [thresholdedLookahead(percent / 100)(given), lookahead(given)];
        expect(ways.every((own, core) => own >= 1 && own <= ucp[core])).toBe(true);
        expect(sum(thresholdedLookahead((percent + more) / 100)(given))).toBeLessThanOrEqual(
          sum(ways),
        );
        expect(thresholdedLookahead(0)(given)).toEqual(ucp);
      }),
    );
  });
});

describe("scr-wtt", () => {
  it("weighs savings of 30 and 10 mW as three to one, no saving as even, and a loss as none", () => {
    expect(
      [
        [30, 10],
        [0, 0],
        [-5, -1],
        [-5, 1],
      ].map(([a, b]) => privateWeight(a, b)),
    ).toEqual([0.75, 0.5, 0.5, 0]);
  });

  /** Bids of 1000, 100 and 4 for the LLC: a threshold of 0.12 stops after one, 0.06 after two, and 0.03 after three. */
  const llc = [1104, 104, 4, ...times(13, () => 0)];
  const cores = [coreWith(...MCF, llc), coreWith(...ASTAR)];
  const stepsWith = async (parameters, leakageMw) => {
    const energy = { ...MACHINE.energy, llc: { ...MACHINE.energy.llc, leakageMw } };
    return drive(await prepare(`scr-wtt:${parameters}`, 2, { ...MACHINE, energy }), 6, () => ({
      cores,
      seconds: 1,
    }));
  };

  it("runs both again at the weighted thresholds, every fifth epoch", async () => {
    // The L1s alone go to (8, 6) ways. The LLC alone gates 13 ways, here to save a third as much.
    const privateMw = (4_071_875 * 2 * 0.0495 - 4025 * 4.38) * 1e-6;
    const steps = await stepsWith("tPriv=0.02", (privateMw / 3) * (16 / 13));
    // At 0.01 and at 0.015 of the traffic, 1,972 and 2,957 misses, astar loses two ways.
    expect(
      [4, 5].map((epoch) => [l1Ways(steps[epoch]), steps[epoch].cores.map(({ ways }) => ways)]),
    ).toEqual([
      [
        [8, 6],
        [8, 8],
      ],
      [
        [8, 6],
        [4, 1],
      ],
    ]);
  });

  it("gives nearly all of the thresholds to the side that saves more", async () => {
    const last = (await stepsWith("tPriv=0.02", 1e6))[5];
    expect([l1Ways(last), last.cores.map(({ ways }) => ways)]).toEqual([
      [8, 7],
      [2, 1],
    ]);
  });

  it("is UCP with full L1s when both thresholds are 0", async () => {
    const last = (await stepsWith("tPriv=0,tLlc=0", 100))[5];
    expect([l1Ways(last), last.active.llc.ways]).toEqual([[8, 8], 16]);
  });
});
