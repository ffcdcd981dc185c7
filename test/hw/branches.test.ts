import { describe, expect, it } from "vitest";
import { Random } from "../../hw/tables/random.js";
import { Branch, Kind, machineWith, simulate, times } from "../support/machine.js";

const TAKEN = Branch.Conditional + Branch.Taken;

/** Instructions by their addresses, each with its outcome if it is a branch. */
async function mispredictions(steps, branches = {}) {
  const trace = steps.flatMap(([pc, outcome]) => [
    { kind: Kind.Fetch, address: BigInt(pc) },
    ...(outcome ? [{ kind: Kind.Branch, address: BigInt(pc), outcome }] : []),
  ]);
  return (await simulate(machineWith({ branches }), [trace])).cores[0].mispredictions;
}

const conditional = (pattern, count) =>
  times(count, (i) => [100, pattern(i) ? TAKEN : Branch.Conditional]);

describe("directions", () => {
  const loopOfFour = conditional((i) => i % 4 < 3, 4000);

  it("bimodal takes two tries to learn a branch, and then misses each exit of a loop", async () => {
    expect(
      await mispredictions(
        conditional(() => true, 100),
        { predictor: "bimodal" },
      ),
    ).toBe(2);
    expect(await mispredictions(loopOfFour, { predictor: "bimodal" })).toBe(1000 + 2);
  });

  it.each(["gshare", "perceptron"])("%s learns that loop, but no coin", async (predictor) => {
    const coin = new Random(1);
    const tosses = conditional(() => coin.below(2), 4000);
    expect(await mispredictions(loopOfFour, { predictor })).toBeLessThan(25);
    expect((await mispredictions(tosses, { predictor })) / 4000).toBeCloseTo(0.5, 1);
  });

  it("perfect misses nothing", async () => {
    const steps = [...loopOfFour, [8, Branch.IndirectJump], [900]];
    expect(await mispredictions(steps, { predictor: "perfect" })).toBe(0);
  });
});

describe("targets", () => {
  const repeated = (count, steps) => times(count, () => steps).flat();
  const jumps = (count) => times(count, (i) => [16 * i, Branch.Jump]);

  it("a jump is missed whenever the BTB lacks it", async () => {
    expect(await mispredictions(repeated(5, jumps(8)), { btbEntries: 8 })).toBe(8);
    expect(await mispredictions(repeated(5, jumps(9)), { btbEntries: 8 })).toBe(45);
  });

  it("branches that share an entry take it from each other", async () => {
    const steps = repeated(10, [
      [100, Branch.Conditional],
      [102, Branch.Jump],
    ]);
    expect(await mispredictions(steps)).toBe(1);
    expect(await mispredictions(steps, { btbBytes: 4 })).toBe(10);
  });

  it("a return goes back to its own call, whichever that was", async () => {
    const call = (from) => [[from, Branch.Call], [500, Branch.Return], [from + 5]];
    expect(await mispredictions(repeated(10, [...call(100), ...call(200)]))).toBe(3);
    expect(await mispredictions(repeated(10, call(100).with(-1, [900])))).toBe(1 + 10);
  });

  it("an indirect jump is missed when its target changes, unless the history tells", async () => {
    const jump = (i) => [[8, Branch.IndirectJump], [16 + 8 * (i % 2)]];
    const test = (i) => [100, i % 2 ? TAKEN : Branch.Conditional];
    expect(await mispredictions(times(200, jump).flat())).toBe(200);
    expect(await mispredictions(times(200, (i) => [test(i), ...jump(i)]).flat())).toBeLessThan(30);
  });
});
