import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { accessesOf, missCountOf } from "../../../../controllers/predictors/histogram.js";
import { Access } from "../../../../hw/seams/monitor.js";
import { Random } from "../../../../hw/tables/random.js";
import { TagArray } from "../../../../hw/tables/tag-array.js";
import { totalCurvesOf } from "../../../../src/inputs/profiles/profile.js";
import { LevelProfiler } from "../../../../src/studies/profiles/level-profiler.js";
import { LruStack } from "../../../../src/studies/profiles/lru-stack.js";
import { ReuseProfiler } from "../../../../src/studies/profiles/profiler.js";
import { samplerOf } from "../../../../src/studies/profiles/sampling.js";
import { SharingCensus } from "../../../../src/studies/profiles/sharing-census.js";
import { sum, times } from "../../../support/machine.js";
import {
  histogram,
  linesOf,
  reuseOf,
  slowTouch,
  tagOf,
  tallied,
  threadsOf,
} from "../../../support/profiles.js";

const lines = fc.array(fc.nat(30), { maxLength: 300, size: "max" });

it("a stack has the depths of a list, with holes, however often it closes ranks", () => {
  fc.assert(
    fc.property(
      fc.nat(),
      fc.constantFrom(3, 40, 900),
      fc.constantFrom(0, 0.1, 0.6),
      (seed, count, holes) => {
        const [random, stack, list] = [new Random(seed), new LruStack(), []];
        const wrong = times(6000, () => {
          const line = random.below(count);
          if (random.fraction() >= holes || !list.includes(line))
            return stack.touch(line) - slowTouch(list, line);
          list[list.indexOf(line)] = null;
          stack.invalidate(line);
          return stack.depthOf(line) + 1;
        });
        expect(wrong.filter(Boolean)).toEqual([]);
      },
    ),
    { numRuns: 30 },
  );
});

describe("a reuse histogram", () => {
  it("has Wu, Chen, Ho, Lee and Tsay's example", () => {
    const reuse = reuseOf(linesOf("A B C A D B B A A B"));
    expect(reuse).toEqual({
      distances: [0, 1, 2, 3],
      counts: [2, 1, 2, 1],
      between: [0, 2, 2.5, 3],
      infinite: 4,
    });
    expect([1, 2, 3, 4].map(missCountOf(reuse))).toEqual([8, 7, 5, 4]);
  });

  it("counts each reference once, at the distance of a list, with no fewer references in between", () => {
    fc.assert(
      fc.property(lines, (used) => {
        const [{ between, ...reuse }, list] = [reuseOf(used), []];
        expect(reuse).toEqual(tallied(used.map((line) => slowTouch(list, line))));
        expect(between.filter((mean, i) => mean < reuse.distances[i])).toEqual([]);
      }),
    );
  });

  it("tells apart lines that differ in one high bit", () => {
    const profiler = new ReuseProfiler();
    for (const high of [0, 1, 1 << 15, 1 << 21, 1 << 31, 0]) profiler.add(0, 63, high);
    expect(profiler.take().reuse).toMatchObject(histogram({ 4: 1 }, 5));
  });
});

describe("circular sequences", () => {
  function stackOf(used, sets, ways) {
    const profiler = new LevelProfiler(new TagArray({ sets, ways }, { line: 64 }));
    for (const line of used) profiler.observe(Access.Demand, 0, tagOf(line), 0);
    return profiler.take().stack;
  }

  it("are those of Chandra, Guo, Kim and Solihin's figure", () => {
    expect(stackOf(linesOf("A B C D A E E B"), 1, 5)).toEqual({
      sets: 1,
      hits: [1, 0, 0, 1, 1],
      lengths: [2, 0, 0, 5, 7],
      misses: 5,
    });
  });

  it("count the accesses to the line's own set, both ends included", () => {
    fc.assert(
      fc.property(lines, fc.integer({ min: 1, max: 5 }), (used, sets) => {
        const { hits, lengths, misses } = stackOf(used, sets, 4);
        const sequences = used.flatMap((line, at) => {
          const from = used.slice(0, at).lastIndexOf(line);
          const inSet = used.slice(from, at + 1).filter((other) => other % sets === line % sets);
          return from < 0 ? [] : { distinct: new Set(inSet).size, length: inSet.length };
        });
        expect(sum(hits) + misses).toBe(used.length);
        for (const [depth, count] of hits.entries()) {
          const own = sequences.filter(({ distinct }) => distinct === depth + 1);
          expect(count).toBe(own.length);
          expect(lengths[depth] * count).toBeCloseTo(sum(own.map(({ length }) => length)));
        }
      }),
    );
  });
});

describe("threads' profiles", () => {
  const order = "1A 1B 2F 1C 1D 2C 2G 1E 2H 1A".split(" ");
  const stepsOf = (texts) =>
    texts.map((text) => [text[0] - 1, text.charCodeAt(1), text[2] === "!"]);
  const longest = (texts) => {
    const { reuse, private: own } = threadsOf(2, stepsOf(texts));
    return [reuse.distances.at(-1), own.distances.at(-1)];
  };

  it("have the distances of Wu and Yeung's figure", () => {
    expect(longest(order)).toEqual([7, 4]);
    expect(longest(order.with(5, "2C!"))).toEqual([7, 3]);
    const last = (step) => {
      const steps = stepsOf(order.with(step - 1, "2A"));
      const [all, before] = [steps, steps.slice(0, -1)].map((each) =>
        missCountOf(threadsOf(2, each).reuse),
      );
      return times(10, (lines) => all(lines) - before(lines)).lastIndexOf(1);
    };
    expect([6, 9, 2].map(last)).toEqual([3, 0, 6]);
    const curves = totalCurvesOf({ ...threadsOf(2, stepsOf(order)), threads: 2 });
    expect([9, 10].map(curves.private)).toEqual([10, 9]);
  });

  it("move a hole down to where a line was found below it", () => {
    // D, hole, B, A becomes B, D, hole, A.
    const { private: own } = threadsOf(2, stepsOf("1A 1B 1C 1D 2C! 1B 1A".split(" ")));
    expect(own).toEqual(histogram({ 2: 1, 3: 1 }, 5));
  });

  const steps = fc.array(fc.tuple(fc.nat(2), fc.nat(12), fc.boolean()), {
    maxLength: 200,
    size: "max",
  });

  it.each([undefined, "writes", "sharing"])("are those of lists, ignoring %s", (ignore) => {
    fc.assert(
      fc.property(steps, (made) => {
        const [all, stacks] = [[], [[], [], []]];
        const depths = made.map(([thread, shared, isWrite]) => {
          const line = ignore === "sharing" ? 100 * thread + shared : shared;
          const found = stacks.map((stack) => stack.indexOf(line)).filter((depth) => depth >= 0);
          for (const stack of isWrite && !ignore ? stacks.toSpliced(thread, 1) : []) {
            if (stack.includes(line)) stack[stack.indexOf(line)] = null;
          }
          return [
            slowTouch(all, line),
            slowTouch(stacks[thread], line),
            found.length ? Math.min(...found) : -1,
          ];
        });
        const [reuse, own, forwarded] = times(3, (kind) =>
          tallied(depths.map((each) => each[kind])),
        );
        expect(threadsOf(3, made, { ignore })).toMatchObject({ reuse, private: own, forwarded });
      }),
    );
  });

  it("are all the same for one thread, and grow with the threads of loops in lock step", () => {
    fc.assert(
      fc.property(steps, (made) => {
        const {
          reuse,
          private: own,
          forwarded,
        } = threadsOf(
          1,
          made.map(([, ...rest]) => [0, ...rest]),
        );
        expect(reuse).toMatchObject(own);
        expect(forwarded).toEqual(own);
      }),
    );
    const loops = threadsOf(
      4,
      times(80, (i) => [i % 4, 100 * (i % 4) + ((i >> 2) % 10), false]),
    );
    expect([loops.reuse.distances, loops.private.distances]).toEqual([[4 * 9 + 3], [9]]);
  });

  it("count a line as shared unless one thread makes nine tenths of its references", () => {
    const made = [
      ...times(10, (i) => [i ? 0 : 1, 5, false]),
      ...times(9, (i) => [i ? 0 : 1, 6, false]),
    ];
    const census = new SharingCensus();
    for (const [thread, line] of made) census.add(thread, tagOf(line), 0);
    expect(threadsOf(2, made, { sharedLines: census.sharedLines() }).shared).toEqual({
      reuse: histogram({ 0: 8 }, 1),
      private: histogram({ 0: 7 }, 2),
    });
  });
});

describe("sampling", () => {
  function sampled(method, used) {
    let seen = 0;
    const profiler = samplerOf(method)(() => {
      const inner = new ReuseProfiler();
      const add = (...reference) => {
        seen++;
        inner.add(...reference);
      };
      return { add, take: () => inner.take() };
    });
    for (const line of used) profiler.add(0, tagOf(line), 0, false);
    return { reuse: profiler.take().reuse, seen };
  }

  it("keeps the total, and is exact with every line", () => {
    fc.assert(
      fc.property(
        lines,
        fc.constantFrom("lines:oneIn=3", "intervals:length=10,skip=20"),
        (used, method) => {
          expect(accessesOf(sampled(method, used).reuse)).toBeCloseTo(used.length);
          expect(sampled("lines:oneIn=1", used).reuse).toEqual(reuseOf(used));
        },
      ),
    );
  });

  it("of lines finds that random picks miss in proportion to what does not fit", () => {
    const random = new Random(1);
    const misses = missCountOf(
      sampled(
        "lines",
        times(400_000, () => random.below(20_000)),
      ).reuse,
    );
    // The sample has 1,250 lines, give or take 3%.
    expect(Math.abs(misses(5000) / 400_000 - 0.75)).toBeLessThan(0.1);
  });

  it("of intervals sees its share of a small loop, and is biased against long distances", () => {
    const { reuse, seen } = sampled(
      "intervals:length=100,skip=900",
      times(10_000, (i) => i % 10),
    );
    expect(seen).toBe(1000);
    expect(reuse).toEqual(histogram({ 9: 10_000 }));
    const rare = times(10_000, (i) => (i % 100 === 50 ? 99 + (((i / 100) % 20) | 0) : i % 10));
    expect(reuseOf(rare).distances.at(-1)).toBe(29);
    expect(
      sampled("intervals:length=100,skip=900,prune=0.9", rare).reuse.distances.at(-1),
    ).toBeLessThan(11);
  });

  it("of intervals ends at the cap on a stream, all of which misses", () => {
    const { reuse, seen } = sampled(
      "intervals:length=100,skip=900",
      times(3800, (i) => i),
    );
    expect([seen, reuse]).toEqual([2000, histogram({}, 3800)]);
  });
});
