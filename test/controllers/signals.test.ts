import fc from "fast-check";
import { from } from "rxjs";
import { TestScheduler } from "rxjs/testing";
import { describe, expect, it } from "vitest";
import { age, umonHits } from "../../src/index.js";
import { times } from "../support/machine.js";

function aged(counts: number[], decay = 0.5) {
  const seen = [];
  from(counts.map((count) => [[count]]))
    .pipe(age(decay))
    .subscribe(([[count]]) => seen.push(count));
  return seen;
}

describe("age", () => {
  it("halves as a right shift does", () => {
    expect(aged(times(9, () => 100))).toEqual([100, 150, 175, 187, 193, 196, 198, 199, 199]);
  });

  it("follows 2h − ceil(h / 2^(t−1)) for a constant count", () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 1e9 }), (h) => {
        expect(aged(times(35, () => h))).toEqual(times(35, (t) => 2 * h - Math.ceil(h / 2 ** t)));
      }),
    );
  });

  it("settles at 2h from above, forgets all at 0 and nothing at 1", () => {
    expect(aged([10_000, ...times(20, () => 100)]).at(-1)).toBe(200);
    expect([aged([5, 7], 0), aged([5, 7], 1)]).toEqual([
      [5, 7],
      [5, 12],
    ]);
  });
});

describe("umonHits", () => {
  it("gives one signal for each sample, at once, and none where the counts are missing", () => {
    new TestScheduler((actual, expected) => expect(actual).toEqual(expected)).run(
      ({ cold, expectObservable }) => {
        const samples = {
          a: { cores: [{ umon: { hits: [4, 2], misses: 9 } }] },
          b: { cores: [{}] },
        };
        expectObservable(cold("-a-b-a", samples).pipe(umonHits(), age(0.5))).toBe("-x---y", {
          x: [[4, 2]],
          y: [[6, 3]],
        });
      },
    );
  });
});
