import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../../src/base/errors.js";
import { run } from "../../../../src/index.js";
import { Packer } from "../../../../src/inputs/traces/packed/packer.js";
import { sandbox } from "../../../support/cli.js";
import { sum, times } from "../../../support/machine.js";
import { address, chunking, damage, struct } from "../../../support/trace-files.js";
import { batchOf, OUTCOMES, parse, read, rowsOf } from "../../../support/traces.js";

const { write } = sandbox();

const TRAITS = {
  filtered: false,
  instructions: true,
  programCounters: true,
  sizes: true,
  dependences: true,
  branches: true,
};

function packed(rows, batchLength = 4096) {
  const packer = new Packer();
  const parts = [packer.start("trace-csv", TRAITS)];
  for (let at = 0; at < rows.length; at += batchLength) {
    parts.push(packer.add(batchOf(rows.slice(at, at + batchLength)), []));
  }
  return Buffer.concat([...parts.filter(Boolean), packer.end([])]);
}

/** Calls back with the content of each frame, and joins what it gives with sound checksums. */
function reframed(bytes, change) {
  const frames = [];
  for (let at = 12; at < bytes.length; at += 4 + bytes.readUInt32LE(at)) {
    frames.push(gunzipSync(bytes.subarray(at + 4, at + 4 + bytes.readUInt32LE(at))));
  }
  const framed = change(frames).map((frame) => gzipSync(frame));
  return Buffer.concat([
    bytes.subarray(0, 12),
    ...framed.flatMap((frame) => [struct(4, [0, 4, frame.length]), frame]),
  ]);
}

const registers = fc.oneof(fc.constant(0), fc.nat(3), fc.integer());
const count = fc.oneof(fc.nat(2), fc.nat(2 ** 32 - 1));
const size = fc.oneof(fc.constant(4), fc.integer({ min: 1, max: 0xffff }));
const code = fc.oneof(fc.bigInt(1n, 40n), address);
const outcomes = fc.constantFrom(...Object.values(OUTCOMES));
const row = fc.oneof(
  fc.tuple(fc.constant("Fetch"), code, size, fc.constant(1), registers, registers),
  fc.tuple(
    fc.constantFrom("Load", "Store", "WriteBack"),
    address,
    size,
    count,
    registers,
    registers,
  ),
  fc.tuple(fc.constant("Branch"), code, outcomes, fc.constant(0), fc.constant(0), registers),
  code.map((pc) => ["Pc", pc, 1, 0, 0, 0]),
  count.map((instructions) => ["Gap", 0n, 1, instructions, 0, 0]),
  count.map((id) => ["Thread", BigInt(id), 1, 0, 0, 0]),
);

/** Stretches that come again with their data elsewhere, as a program's do. */
const program = fc
  .tuple(
    fc.array(fc.array(row, { minLength: 1, maxLength: 60 }), { minLength: 1, maxLength: 3 }),
    fc.array(fc.tuple(fc.nat(2), fc.oneof(fc.bigInt(-70n, 70n), address)), { minLength: 1 }),
  )
  .map(([stretches, uses]) =>
    uses.flatMap(([which, shift]) =>
      stretches[which % stretches.length].map(([kind, at, ...rest]) => {
        const moves = /Load|Store|WriteBack/.test(kind);
        return [kind, moves ? BigInt.asUintN(64, at + shift) : at, ...rest];
      }),
    ),
  );

const withRegisters = (batch) =>
  rowsOf(batch).map((each, i) => [...each, batch.sources[i], batch.destinations[i]]);
const unpack = (bytes, lengths = [2 ** 20]) =>
  parse("waykeeper-trace", bytes, lengths, withRegisters);

function outcomeOf(bytes) {
  try {
    return unpack(bytes);
  } catch (error) {
    if (error instanceof InputError && /^t, byte \d+: /.test(error.message)) return "refused";
    throw error;
  }
}

describe("a packed trace", () => {
  it("gives back every field, however its batches and bytes are split", () => {
    fc.assert(
      fc.property(program, fc.integer({ min: 1, max: 99 }), chunking, (rows, length, lengths) => {
        expect(unpack(packed(rows, length), lengths)).toEqual(rows);
      }),
    );
  });

  it("is refused or read unchanged after any cut or damage", () => {
    fc.assert(
      fc.property(program, damage, (rows, spoil) => {
        const outcome = outcomeOf(spoil(packed(rows)));
        if (outcome !== "refused") expect(outcome).toEqual(rows);
      }),
    );
  });

  it("is refused or gives sound records where the damage has sound checksums", () => {
    const isSound = ([kind, , bytes]) =>
      kind === "Branch"
        ? Object.values(OUTCOMES).includes(bytes)
        : kind !== undefined && kind !== "Refetch" && bytes > 0;
    fc.assert(
      fc.property(program, damage, (rows, spoil) => {
        const change = ([header, records, end]) => [header, spoil(records), end];
        const outcome = outcomeOf(reframed(packed(rows), change));
        return outcome === "refused" || outcome.every(isSound);
      }),
      { numRuns: 200 },
    );
  });

  const some = packed([["Fetch", 16n, 4, 1]]);

  it.each([
    ["a frame lost", reframed(some, ([header, , end]) => [header, end]), "out of order"],
    ["its end lost", reframed(some, (frames) => frames.slice(0, -1)), "before its last frame"],
    ["another after it", Buffer.concat([some, some]), "more follows"],
    ["a later version", Buffer.from(some).fill(3, 8, 9), "version 3"],
    [
      "a return that is marked as a taken conditional",
      packed([["Branch", 16n, 14, 0]]),
      "no known outcome",
    ],
  ])("is refused with %s", (_, bytes, message) => {
    expect(() => unpack(bytes)).toThrow(message);
  });

  it("forgets its blocks where a program has more code than a reader may keep", () => {
    const total = 2 ** 19 + 5000;
    const [packer, batch] = [new Packer(), batchOf(times(4000, () => ["Fetch", 0n, 4, 1]))];
    const parts = [packer.start("din", TRAITS)];
    const pcOf = (i) => 4 * (i % total);
    for (let i = 0; i < 540_000; i += 4000) {
      batch.lows.set(times(4000, (j) => pcOf(i + j)));
      parts.push(packer.add(batch, []));
    }
    const bytes = Buffer.concat([...parts.filter(Boolean), packer.end([])]);
    const pcs = parse("waykeeper-trace", bytes, [2 ** 20], (each) =>
      each.lows.slice(0, each.length),
    );
    expect([pcs.length, pcs.findIndex((pc, i) => pc !== pcOf(i))]).toEqual([540_000, -1]);
  });

  it("repeats a stretch with other addresses, until its blocks are forgotten", () => {
    const rowsAt = (base) =>
      times(40, (i) => [
        ["Fetch", BigInt(4 * i), 4, 1],
        ["Load", BigInt(base + 8 * i), 8, 0],
      ]).flat();
    const halvesAt = (base) => Int32Array.from(times(40, (i) => [base + 8 * i, 0]).flat());
    const packer = new Packer();
    const start = packer.start("din", TRAITS);
    const stretch = packer.encoder.addStretch(batchOf(rowsAt(1000)));
    expect(packer.encoder.repeat(stretch, halvesAt(70), 0)).toBe(true);
    expect(parse("waykeeper-trace", Buffer.concat([start, packer.end([])]))).toEqual([
      ...rowsAt(1000),
      ...rowsAt(70),
    ]);

    const batch = batchOf(times(4000, () => ["Fetch", 0n, 4, 1]));
    for (let i = 0; i < 540_000; i += 4000) {
      batch.lows.set(times(4000, (j) => 4 * (i + j)));
      packer.add(batch, []);
    }
    expect(packer.encoder.repeat(stretch, halvesAt(70), 0)).toBe(false);
  });

  it("gives its source's result, with fetches merged or not", async () => {
    const instruction = fc.tuple(
      fc.nat(9),
      fc.nat(3),
      fc.nat(3),
      fc.option(fc.nat(5000), { freq: 2 }),
      fc.boolean(),
      fc.option(fc.constantFrom(...Object.keys(OUTCOMES)), { freq: 2 }),
    );
    const machines = fc.constantFrom({}, { l1i: "none" }, { line: 16, "core.rob": 4 });
    await fc.assert(
      fc.asyncProperty(
        fc.array(instruction, { minLength: 1, size: "large" }),
        machines,
        async (loop, set) => {
          let pc = 0n;
          const rows = times(3, () => loop).flatMap((each, pass) =>
            each.flatMap(([step, source, result, at, isStore, branch], i) => {
              pc = i === 0 || step === 0 ? BigInt(100 * i) : pc + BigInt(step);
              const ending = branch === null ? [] : [["Branch", pc, OUTCOMES[branch], 0, 0, 0]];
              if (at === null) return [["Fetch", pc, 5, 1, source, result], ...ending];
              const data = [isStore ? "Store" : "Load", BigInt(61 * at + pass), 8, 0, 0, result];
              return [["Fetch", pc, 5, 1, source, 0], data, ...ending];
            }),
          );
          const nameOf = ([kind, , bytes] = []) =>
            kind === "Branch" ? Object.keys(OUTCOMES).find((name) => OUTCOMES[name] === bytes) : "";
          const table = [
            "kind,address,size,instructions,sources,destinations,branch",
            ...rows.flatMap((each, i) => (nameOf(each) ? [] : `${each},${nameOf(rows[i + 1])}`)),
          ].join("\n");
          const [source, ours] = [write("t.csv", table), write("t.wkt", packed(rows))];
          const resultOf = (trace) =>
            run({ cores: [{ trace }], set: { ...set, "llc.size": "16KiB" } });
          expect(await resultOf(ours)).toEqual(await resultOf(source));
        },
      ),
      { numRuns: 15 },
    );
  });
});

describe("a slice", () => {
  const line = fc.tuple(fc.nat(1), fc.nat(4), fc.nat(999));

  it("has the references of just its instructions, and as many instructions as asked", async () => {
    const slices = fc.record({
      skip: fc.nat(12),
      instructions: fc.integer({ min: 1, max: 20 }),
      thread: fc.nat(1),
    });
    await fc.assert(
      fc.asyncProperty(
        fc.array(line, { maxLength: 30, size: "max" }),
        slices,
        async (lines, slice) => {
          const { skip, instructions, thread } = slice;
          const all = [[thread, 13, 0], ...lines];
          const path = write(
            "s.csv",
            ["thread,instructions,address,kind", ...all.map((each) => `${each},load`)].join("\n"),
          );
          /** Each load with the number of its instruction. */
          const numbered = (pairs, start) => {
            let number = start;
            return pairs.map(([more, at]) => {
              number += more;
              return [number, Number(at)];
            });
          };
          const own = numbered(
            all.filter(([id]) => id === thread).map(([, ...rest]) => rest),
            0,
          );
          const { rows } = await read(`${path}#thread=${thread}`, { skip, instructions });
          const loads = numbered(
            rows.filter(([kind]) => kind === "Load").map(([, at, , more]) => [more, at]),
            skip,
          );
          expect(loads).toEqual(
            own.filter(([number]) => number > skip && number <= skip + instructions),
          );
          expect(sum(rows.map((each) => each[3]))).toBe(
            Math.min(instructions, own.at(-1)[0] - skip),
          );
        },
      ),
    );
  });

  it("that ends in a gap runs that gap's instructions", async () => {
    const trace = write(
      "gap.wkt",
      packed([
        ["Load", 64n, 1, 5],
        ["Gap", 0n, 1, 1000],
      ]),
    );
    const [core] = (await run({ cores: [{ trace }] })).cores;
    expect(core).toMatchObject({ instructions: 1005, l1i: { accesses: 0 }, l1d: { accesses: 1 } });
  });
});
