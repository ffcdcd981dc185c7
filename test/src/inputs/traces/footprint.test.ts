import fc from "fast-check";
import { expect, it } from "vitest";
import { Footprint } from "../../../../src/inputs/traces/footprint.js";

it("a footprint is the number of distinct lines that accesses touch", () => {
  const low = fc.oneof(fc.nat(9999), fc.nat(2 ** 32 - 1), fc.constant(2 ** 32 - 3));
  const access = fc.tuple(low, fc.integer({ min: -2, max: 2 }), fc.integer({ min: 1, max: 200 }));
  fc.assert(
    fc.property(fc.array(access, { maxLength: 1500, size: "max" }), (accesses) => {
      const [footprint, lines] = [new Footprint(), new Set()];
      for (const [at, high, size] of accesses) {
        footprint.add(at | 0, high, size);
        const start = high * 2 ** 32 + at;
        for (let byte = start; byte < start + size; byte++) lines.add(Math.floor(byte / 64));
      }
      expect([footprint.count, footprint.isExact]).toEqual([lines.size, true]);
    }),
    { numRuns: 15 },
  );
});

it("a footprint too large for its table is estimated, and says so", () => {
  const footprint = new Footprint(2 ** 13);
  for (let i = 0; i < 2e5; i++) footprint.add((i % 1e5) * 4096, 7, 1);
  expect(footprint.isExact).toBe(false);
  // About 3,000 are kept, so the standard error is under 2%.
  expect(Math.abs(footprint.count / 1e5 - 1)).toBeLessThan(0.06);
});
