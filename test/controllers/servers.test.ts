import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { distance, kpartClusters, sharedCurve } from "../../controllers/policies/servers/kpart.js";
import { categoryOf, lfocClusters } from "../../controllers/policies/servers/lfoc.js";
import { drive, prepare } from "../support/controller.js";
import { sum, times } from "../support/machine.js";

/** A program on 11 ways, whose misses each cost so many cycles. */
function program(mpkiAt, penalty = 100) {
  const mpki = times(12, mpkiAt);
  return { mpki, ipc: mpki.map((misses) => 1 / (0.5 + (penalty * misses) / 1000)) };
}

const STREAM = program(() => 40, 20);
const LIGHT = program(() => 0.1);
const sensitive = (ways) => program((own) => (own < ways ? 10 : 1));

const programs = fc.array(
  fc
    .tuple(fc.nat(40), fc.nat(12), fc.nat(200), fc.boolean())
    .map(([top, size, penalty, isCliff]) =>
      program(
        (ways) => (isCliff ? top * (ways < size) : top * Math.max(0, 1 - ways / (size + 1))),
        penalty,
      ),
    ),
  { minLength: 1, maxLength: 20 },
);

it.each([kpartClusters, lfocClusters])(
  "%o puts each program in one cluster, and gives out all ways",
  (clustersOf) => {
    fc.assert(
      fc.property(programs, (given) => {
        const clusters = clustersOf(given);
        expect(clusters.flatMap(({ members }) => members).sort((a, b) => a - b)).toEqual([
          ...given.keys(),
        ]);
        expect(sum(clusters.map(({ ways }) => ways))).toBe(11);
        expect(clusters.filter(({ ways, members }) => ways < 1 || members.length === 0)).toEqual(
          [],
        );
      }),
      { numRuns: 40 },
    );
  },
);

describe("kpart", () => {
  it("shares 4 ways between flat curves of 30 and 10 as 3 and 1, at no distance", () => {
    const [a, b] = [30, 10].map((misses) => Array(5).fill(misses));
    expect([sharedCurve(a, b).first[4], distance(a, b)]).toEqual([3, 0]);
  });

  it("has the worked shared curve, and its distance from the best splits", () => {
    const [a, b] = [
      [30, 30, 30],
      [10, 2, 2],
    ];
    expect(sharedCurve(a, b).misses).toEqual([40, 38, expect.closeTo(36.32, 2)]);
    expect(distance(a, b)).toBeCloseTo(38 - 32 + 36.32 - 32, 2);
  });

  it("puts streams together, to leave two cliffs their ways", () => {
    const clusters = kpartClusters([
      program((w) => Math.max(0, 10 - 2 * w)),
      STREAM,
      STREAM,
      program((w) => Math.max(0, 20 - 4 * w)),
      STREAM,
    ]);
    const waysOf = (core) => clusters.find(({ members }) => members.includes(core));
    expect([waysOf(1).members.toSorted(), waysOf(1).ways]).toEqual([[1, 2, 4], 1]);
  });
});

describe("lfoc", () => {
  const withSlowdown = (slowdownAt, mpkc) => {
    const ipc = times(12, (ways) => 1 / slowdownAt(ways));
    return { ipc, mpki: ipc.map((own) => mpkc / own) };
  };

  it.each([
    [1.059, 1.055, 14, "streaming"],
    [1.061, 1.055, 14, "sensitive"],
    [1.059, 1.055, 13.9, "sensitive"],
    [3, 1.049, 14, "light"],
  ])(
    "takes slowdowns of %d and %d with one and two ways, at %d misses a kilocycle, as %s",
    (one, two, mpkc, expected) => {
      expect(categoryOf(withSlowdown((ways) => [9, one, two][ways] ?? 1, mpkc))).toBe(expected);
    },
  );

  it("fences 3 streams and 4 light programs into one way, and splits 10 between the sensitive two", () => {
    expect(
      lfocClusters([sensitive(7), sensitive(3), ...Array(3).fill(STREAM), ...Array(5).fill(LIGHT)]),
    ).toEqual([
      { members: [0, 9], ways: 7 },
      { members: [1], ways: 3 },
      { members: [2, 3, 4, 5, 6, 7, 8], ways: 1 },
    ]);
  });

  it("gives streams two ways at most, and partitions nothing without a sensitive program", () => {
    expect(lfocClusters([sensitive(3), ...Array(11).fill(STREAM)]).map(({ ways }) => ways)).toEqual(
      [9, 2],
    );
    expect(lfocClusters([STREAM, LIGHT])).toEqual([{ members: [0, 1], ways: 11 }]);
  });
});

describe("parties", () => {
  /** On 20 ways, with each core's slack a function of its ways, the core and the frequency. */
  async function steps(epochs, slackOf, { cores = 2, parameters = "" } = {}) {
    const set = { llc: { ways: 20, size: "2560KiB" }, "policy.targetCpi": Array(cores).fill(1) };
    const plant = ({ cores, mhz }) => ({
      mhz,
      cores: cores.map(({ ways }, core) => ({
        ...{ instructions: 1e6, opacu: {} },
        cycles: (1e6 * (1 - slackOf(ways, core, mhz)) * mhz) / 2000,
      })),
    });
    const all = drive(await prepare(`parties${parameters}`, cores, set), epochs, plant);
    return all.map(({ cores, state, mhz }) => ({
      ways: cores.map(({ ways }) => ways),
      state,
      mhz,
    }));
  }

  it("moves a way from a slack of 0.3 to one of -0.1, and watches for five epochs", async () => {
    const all = await steps(7, (_, core) => [-0.1, 0.3][core]);
    expect(all.map(({ ways, state }) => `${ways} ${state}`)).toEqual([
      "10,10 idle",
      ...Array(5).fill("11,9 checkingUp"),
      "11,9 idle",
      "12,8 checkingUp",
    ]);
  });

  it("rests while all slacks lie between 0.05 and 0.2", async () => {
    const all = await steps(30, (_, core) => [0.051, 0.199][core]);
    expect(new Set(all.map(({ ways, state }) => `${ways} ${state}`))).toEqual(
      new Set(["10,10 idle"]),
    );
  });

  it("takes ways until one is missed, gives that back, and tries again after 100 epochs", async () => {
    const all = await steps(125, (ways, core) => (core === 1 ? 0.1 : ways >= 9 ? 0.9 : 0));
    const changes = all.flatMap(({ ways, state }, epoch) =>
      ways[0] !== all[epoch - 1]?.ways[0] ? `${epoch} ${ways} ${state}` : [],
    );
    expect(changes).toEqual([
      "0 10,10 idle",
      "1 9,10 checkingDown",
      "7 8,10 checkingDown",
      "12 9,10 recovering",
      "113 8,10 checkingDown",
      "118 9,10 recovering",
    ]);
  });

  it("takes from the pool before it takes from a service", async () => {
    let epochs = 0;
    const all = await steps(40, (ways, core) =>
      core === 0 ? (ways > 8 ? 0.5 : 0.1) : ++epochs > 15 && ways < 11 ? -1 : 0.1,
    );
    expect(all.at(-1).ways).toEqual([8, 11]);
  });

  it("trades one way for ever between two services that each need 11 of 20", async () => {
    const late = (await steps(300, (ways) => (ways >= 11 ? 0.1 : -0.1))).slice(200);
    expect(new Set(late.map(({ ways }) => sum(ways)))).toEqual(new Set([20]));
    expect(new Set(late.map(({ ways }) => ways[0])).size).toBeGreaterThan(1);
  });

  it("turns to the frequency when ways do not help", async () => {
    const all = await steps(60, (_, core, mhz) => (core === 0 && mhz <= 2000 ? -0.1 : 0.1), {
      parameters: ":resources=frequency,cache",
    });
    expect([all[1].ways, all[1].mhz, all.at(-1).mhz > 2000, all.at(-1).state]).toEqual([
      [11, 9],
      2000,
      true,
      "idle",
    ]);
  });

  it("deals more cores than ways to services, which go by their worst core", async () => {
    const [first, next] = await steps(1, (_, core) => (core === 23 ? -1 : 0.1), { cores: 24 });
    expect([first.ways, next.ways.flatMap((ways, core) => (ways === 3 ? core : []))]).toEqual([
      Array(24).fill(2),
      [3, 13, 23],
    ]);
  });
});
