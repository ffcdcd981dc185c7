import { describe, expect, it } from "vitest";
import { run } from "waykeeper";
import { times } from "../support/machine.js";

const STREAM = { apki: 60, llc: [60], mlp: 8 };
const FRIENDLY = { apki: 6, llc: times(16, (way) => 6 - 0.37 * way) };

async function epochsOf(curves, { policy = "keeper-cat", epochs = 150 } = {}) {
  const all = [];
  const cores = curves.map((own, i) => ({ name: `c${i}`, curves: own }));
  const result = await run({ cores, policy, epochs, onEpoch: (epoch) => all.push(epoch) });
  return { all, result, ways: all.at(-1).sample.cores.map(({ ways }) => ways) };
}

describe("keeper-cat", () => {
  it("fences a stream into one way, which speeds up its neighbour", async () => {
    const [ours, lru] = [
      await epochsOf([FRIENDLY, STREAM]),
      await epochsOf([FRIENDLY, STREAM], { policy: "lru" }),
    ];
    expect(ours.ways).toEqual([16, 1]);
    expect(ours.result.cores[0].ipc).toBeGreaterThan(1.2 * lru.result.cores[0].ipc);
    expect(ours.all.at(-1).state).toBe("holding");
  });

  it("lifts a fence that harms a program which only looked like a stream", async () => {
    const hungry = { apki: 80, llc: times(16, (way) => 80 - 4 * way), mlp: 8 };
    const { all, ways } = await epochsOf([{ apki: 0.1, llc: [0.1] }, hungry]);
    expect(all.map(({ state }) => state)).toContain("fencing");
    expect(ways[1]).toBe(16);
  });

  it("lifts a fence when the stream ends", async () => {
    const { ways } = await epochsOf([
      FRIENDLY,
      [
        { ...STREAM, epochs: 60 },
        { apki: 2, llc: [2, 1, 0.1] },
      ],
    ]);
    expect(ways).toEqual([16, 16]);
  });

  it.each([2, 3])(
    "has contiguous masks in at most %i classes, with twelve programs",
    async (classes) => {
      const mix = times(12, (i) =>
        i % 4 === 0 ? STREAM : { apki: 8 * i, llc: times(16, (way) => (8 * i) / (1 + way)) },
      );
      const { all } = await epochsOf(mix, { policy: `keeper-cat:classes=${classes}` });
      const used = all.map(
        ({ sample }) =>
          new Set(sample.cores.map(({ mask, bandwidth = 100 }) => `${mask} ${bandwidth}`)).size,
      );
      expect(Math.max(...used)).toBeGreaterThan(1);
      expect(Math.max(...used)).toBeLessThanOrEqual(classes);
      for (const { mask } of all.flatMap(({ sample }) => sample.cores))
        expect(Number(mask).toString(2)).toMatch(/^1+$/);
    },
  );
});
