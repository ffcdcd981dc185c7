import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { efficiencyOf } from "../../../../src/studies/models/cache-efficiency.js";
import { occupancy } from "../../../../src/studies/models/shared-block-model.js";
import { againstEvenSplit } from "../../../../src/studies/models/unrestricted-mc.js";
import { sum, times } from "../../../support/machine.js";

const near = (values, digits = 3) => values.map((value) => expect.closeTo(value, digits));

describe("the shared block model", () => {
  it("divides two shared ways as the misses that land in them", () => {
    expect(occupancy([() => 300, () => 100], { dedicated: [2, 0], shared: 2 })).toEqual({
      held: near([3.2, 0.8]),
      converged: true,
    });
  });

  it("converges on a cliff where whole steps would flip", () => {
    const cliff = (ways) => Math.max(10, Math.min(1000, 1000 - (990 * (ways - 1)) / 0.2));
    expect(occupancy([cliff, () => 300], { dedicated: [0, 0], shared: 2 }).held).toEqual(
      near([1.1242, 0.8758]),
    );
  });

  it("fills the cache, keeps each within its reach, and gives twins the same", () => {
    const program = fc.tuple(fc.nat(4), fc.nat(50), fc.nat(9));
    fc.assert(
      fc.property(fc.array(program, { minLength: 1, maxLength: 3 }), fc.nat(6), (given, shared) => {
        const twinned = [given[0], ...given];
        const dedicated = twinned.map(([own]) => own);
        const { held } = occupancy(
          twinned.map(
            ([, top, slope]) =>
              (ways) =>
                Math.max(0, top - slope * ways),
          ),
          { dedicated, shared },
        );
        expect([sum(held), held[0]]).toEqual(near([sum(dedicated) + shared, held[1]], 9));
        expect(
          held.filter((ways, i) => ways < dedicated[i] || ways > dedicated[i] + shared + 1e-9),
        ).toEqual([]);
      }),
    );
  });
});

it("on convex curves, bank rules lie between no rules and an even split", () => {
  const knees = fc.array(fc.tuple(fc.nat(100), fc.nat(9)), { minLength: 8, maxLength: 8 });
  fc.assert(
    fc.property(knees, (given) => {
      const { unrestricted, bankAware } = againstEvenSplit(
        given.map(([knee, steep]) => times(129, (ways) => steep * Math.max(0, knee - ways) ** 2)),
      );
      return unrestricted <= bankAware && bankAware <= 1;
    }),
  );
});

it("half the energy for four fifths of the speed that a cache adds is an efficiency of 0.625", () => {
  const at = (ipc) => efficiencyOf({ joules: 1, ipc }, { joules: 2, ipc: 1 }, 0.5);
  expect([at(0.9), at(0.5)]).toEqual([expect.closeTo(0.625, 12), null]);
});
