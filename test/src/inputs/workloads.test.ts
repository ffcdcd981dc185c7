import { describe, expect, it } from "vitest";
import { run } from "waykeeper";
import { workloads } from "../../../src/inputs/workloads/catalogue.js";
import { PhasedProgram, parsePhases } from "../../../src/inputs/workloads/phases.js";
import { times } from "../../support/machine.js";
import { OUTCOMES, rowsOf } from "../../support/traces.js";

async function rows(text, { batches = 3, seed = 1 } = {}) {
  const program = new PhasedProgram(parsePhases(text), 0, seed, 0);
  const all = [];
  for (let i = 0; i < batches; i++) {
    const batch = await program.next();
    expect(batch.length).toBeLessThanOrEqual(batch.capacity);
    all.push(...rowsOf(batch));
  }
  return all;
}

const dataAddresses = (list) =>
  list.filter(([kind]) => kind === "Load" || kind === "Store").map(([, at]) => at);

/** Misses per thousand instructions, with an LLC an eighth of the default and smaller workloads. */
async function mpki(workload, size) {
  const set = { "llc.size": size, l2: "none", "l1d.size": "16KiB" };
  const { cores } = await run({ cores: [{ workload }], warmup: "1M", instructions: "1M", set });
  return cores[0].llc.misses / 1000;
}

describe.each(workloads.map(({ id }) => id))("the workload %s", (id) => {
  it("repeats under one seed, and counts the same with its fetches merged", async () => {
    expect(await rows(id)).toEqual(await rows(id));
    // An inclusive LLC turns merging off, and at this size evicts nothing.
    const [merged, plain] = await Promise.all(
      ["non-inclusive", "inclusive"].map((inclusion) =>
        run({
          cores: [{ workload: id }],
          instructions: 50_001,
          set: {
            llc: { inclusion, size: "16MiB" },
            ...(id === "unbalanced" && { barriers: 50_001 }),
          },
        }),
      ),
    );
    expect(merged.cores).toEqual(plain.cores);
    expect(merged.cores[0].l1i.accesses).toBe(50_001);
  });

  it("has branches, each at the address of the instruction before it", async () => {
    const list = await rows(id);
    const branches = list.flatMap(([kind, at], i) =>
      kind === "Branch" ? [[list[i - 1], at]] : [],
    );
    expect(branches.length).toBeGreaterThan(100);
    expect(branches.filter(([[kind, fetched], at]) => kind !== "Fetch" || fetched !== at)).toEqual(
      [],
    );
  });
});

describe("workloads", () => {
  it.each([
    "matmul:size=4KiB,block=128",
    "matmul:block=128",
    "stencil:size=4KiB",
    "hash-join:size=4KiB,probes=1",
    "bfs:size=4KiB,degree=64",
    "btree:size=4KiB",
    "sort:size=4KiB",
    "spmv:size=4KiB,nonzeros=128",
    "pointer-chase:size=8,gap=1000",
    "zipf:size=8,gap=0",
  ])("keep going at the edge of their parameters: %s", async (text) => {
    expect((await rows(text, { batches: 20 })).length).toBeGreaterThan(100_000);
  });

  it.each([
    "stencil",
    "hash-join",
    "bfs",
    "btree",
    "sort",
    "spmv",
    "pointer-chase",
    "loop",
    "uniform",
  ])("touch about as much memory as the size of %s says", async (id) => {
    const extra = id === "hash-join" ? ",probes=1" : "";
    const addresses = dataAddresses(await rows(`${id}:size=32KiB${extra}`, { batches: 30 }));
    const kib = new Set(addresses.map((at) => at / 64n)).size / 16;
    expect(kib).toBeGreaterThan(28);
    expect(kib).toBeLessThan(id === "hash-join" ? 60 : 40);
  });

  it.each(["sort:size=4KiB", "bfs:size=4KiB"])(
    "skip the stores of %s just when its test is taken",
    async (text) => {
      const list = await rows(text, { batches: 5 });
      const test = text.startsWith("sort") ? 0x210n : 0x114n;
      const seen = list
        .slice(0, -1)
        .flatMap(([kind, at, outcome], i) =>
          kind === "Branch" && at === test ? `${outcome} ${list[i + 1][1] === test + 4n}` : [],
        );
      expect(new Set(seen)).toEqual(
        new Set([`${OUTCOMES.taken} false`, `${OUTCOMES["not-taken"]} true`]),
      );
    },
  );

  it("are mispredicted where their data decides, and hardly at all in a plain loop", async () => {
    const mispredictions = async (workload) =>
      (await run({ cores: [{ workload }], instructions: "100k" })).cores[0].mispredictions;
    expect(await mispredictions("stream")).toBeLessThan(5);
    expect(await mispredictions("sort:size=4KiB")).toBeGreaterThan(1000);
  });

  it("draw other numbers under another seed", async () => {
    expect(await rows("uniform", { seed: 2 })).not.toEqual(await rows("uniform"));
  });

  it("pick Zipf's first item twice as often as its second at a skew of 1", async () => {
    const addresses = dataAddresses(await rows("zipf:size=256,skew=1,gap=0", { batches: 10 }));
    const first = addresses.toSorted((a, b) => Number(a - b))[0];
    const shares = times(
      4,
      (rank) => addresses.filter((at) => at === first + BigInt(rank * 64)).length,
    );
    for (const [rank, count] of shares.entries()) {
      expect(count / addresses.length).toBeCloseTo(12 / 25 / (rank + 1), 1);
    }
  });

  it("take turns as phases, each going on where it stopped", async () => {
    const text = "stream:gap=0,instructions=2+loop:size=192,gap=0,instructions=2";
    const lines = dataAddresses(await rows(text, { batches: 4 })).map((at) =>
      [at >> 47n, (at / 64n) % 16n].join(":"),
    );
    expect(lines).toEqual(["0:0", "0:1", "1:0", "1:1", "0:2", "0:3", "1:2", "1:0"]);
  });

  it("cover cliffs, friendly programs, streams and insensitive ones", async () => {
    const curve = (workload) =>
      Promise.all(["64KiB", "128KiB", "256KiB"].map((size) => mpki(workload, size)));
    const [small, middle, large] = await curve("stencil:size=192KiB");
    expect([middle / small > 0.99, large]).toEqual([true, 0]);
    const friendly = await curve("btree:size=256KiB");
    expect(friendly[0] > 1.2 * friendly[1] && friendly[1] > 1.2 * friendly[2]).toBe(true);
    expect(await curve("stream")).toEqual([62.5, 62.5, 62.5]);
    expect(Math.max(...(await curve("matmul")))).toBeLessThan(2);
  });

  it("have as many misses in flight as they have chains", async () => {
    const cyclesPerMiss = async (workload) => {
      const [{ cycles, llc }] = (await run({ cores: [{ workload }], instructions: "100k" })).cores;
      return Math.round(cycles / llc.misses);
    };
    const list = [
      "pointer-chase",
      "stream:chains=1",
      "stream:chains=2",
      "stream:chains=4",
      "stream",
    ];
    expect(await Promise.all(list.map(cyclesPerMiss))).toEqual([232, 232, 116, 58, 29]);
  });
});
