import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { References } from "../../../../hw/programs/references.js";
import { InputError } from "../../../../src/base/errors.js";
import { run } from "../../../../src/index.js";
import { formats } from "../../../../src/inputs/traces/catalogue.js";
import { sandbox } from "../../../support/cli.js";
import { times } from "../../../support/machine.js";
import { chunking, damage, entry, struct, traceFiles } from "../../../support/trace-files.js";
import { champsimRecord, parse } from "../../../support/traces.js";

const { write } = sandbox();

it("every format but our own two has files to be tried on", () => {
  const tried = new Set(traceFiles.map(({ id }) => id));
  expect(formats.map(({ id }) => id).filter((id) => !tried.has(id))).toEqual([
    "waykeeper-trace",
    "waykeeper-filtered",
  ]);
});

describe.each(traceFiles)("the parser of $form", ({ id, file }) => {
  it("reads back what was written, however the bytes are split", () => {
    fc.assert(
      fc.property(file, chunking, ({ bytes, rows }, lengths) => {
        expect(parse(id, bytes, lengths)).toEqual(rows);
      }),
      { numRuns: 40 },
    );
  });

  it("gives references or a placed error for any damage", () => {
    const isSound = ([kind, , bytes]) => kind !== undefined && bytes > 0;
    fc.assert(
      fc.property(file, damage, chunking, ({ bytes }, spoil, lengths) => {
        try {
          return parse(id, spoil(bytes), lengths).every(isSound);
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          return /^t, (line|byte) \d+: /.test(error.message);
        }
      }),
    );
  });
});

describe("records that random files lack", () => {
  const registers = (batch) =>
    times(batch.length, (i) => [batch.sources[i], batch.destinations[i]]);

  it.each([
    ["cloudsuite", struct(96, [0, 8, 64], [10, 4, 0x04030201], [14, 4, 0x0a090807]), [1, 2, 3, 4]],
    ["dpc2", struct(48, [0, 8, 64], [8, 1, 1], [9, 3, 0x090807]), [1]],
  ])("give %s's registers", (id, record, results) => {
    const [[sources, destinations]] = parse(id, record, [999], registers);
    const bytesOf = (word) => [...struct(4, [0, 4, word])].filter(Boolean).sort((a, b) => a - b);
    expect(bytesOf(sources)).toEqual(id === "dpc2" ? [7, 8, 9] : [7, 8, 9, 10]);
    expect(bytesOf(destinations)).toEqual(results);
  });

  it("take a table's whole numbers with a point, where a float holds them exactly", () => {
    expect(parse("trace-csv", "kind,address,size\nload,64.0,8.00\n")).toEqual([
      ["Load", 64n, 8, 1],
    ]);
    for (const address of ["64.5", "9007199254740994.0"]) {
      expect(() => parse("trace-csv", `kind,address\nload,${address}\n`)).toThrow("whole number");
    }
  });

  it("take a table's register with a point, if it is whole", () => {
    const table = (cell) => `kind,address,sources,destinations\nload,64,,${cell}\n`;
    expect(parse("trace-csv", table("3.0"), [999], registers)).toEqual([[0, 3]]);
    expect(() => parse("trace-csv", table("3.05"))).toThrow("up to four numbers");
  });

  it("give a table's registers, and a fetch after a gap", () => {
    const text = "kind;address;sources;destinations;instructions\nfetch;16;1 2;;3\nload;64;;3;\n";
    expect(parse("trace-csv", text)).toEqual([
      ["Gap", 0n, 1, 2],
      ["Fetch", 16n, 1, 1],
      ["Load", 64n, 1, 0],
    ]);
    expect(parse("trace-csv", text, [999], registers)).toEqual([
      [0, 0],
      [0x201, 0],
      [0, 3],
    ]);
  });

  it("give DynamoRIO's bundles, possible repeats, and program counters of misses", () => {
    const entries = [
      entry(10, 2, 2 ** 32 - 2),
      entry(17, 2, 0x0503),
      entry(30, 2, 99),
      entry(30, 2, 99),
      entry(10, 0, 7),
    ];
    expect(parse("drmemtrace", Buffer.concat(entries))).toEqual([
      ["Fetch", 2n ** 32n - 2n, 2, 1],
      ["Fetch", 2n ** 32n, 3, 1],
      ["Fetch", 2n ** 32n + 3n, 5, 1],
      ["Fetch", 99n, 2, 1],
      ["Pc", 7n, 1, 0],
    ]);
  });

  it("settle gem5's fifth field by whether it rises like a tick", () => {
    const kinds = (text) => parse("gem5-packets-text", text).map(([kind]) => kind);
    expect(kinds("r,64,8,512,100\nr,64,8,0,200\n")).toEqual(["Load", "Load"]);
    expect(kinds("r,64,8,100,4096\nr,64,8,200,4000\n")).toEqual(["Pc", "Load", "Pc", "Load"]);
  });

  it("take pinatrace's bare addresses as hexadecimal if any has a letter", () => {
    expect(parse("pinatrace", "R 10\nW 1f\n").map(([, at]) => at)).toEqual([16n, 31n]);
  });
});

describe("text traces", () => {
  it("may have a byte-order mark, comments, blank lines and no last newline", () => {
    expect(parse("din", "\ufeff# title\r\n\r\n  2 10\r\n0 24")).toEqual(
      parse("din", "2 10\n0 24\n"),
    );
  });

  it("may end their lines with a carriage return alone", () => {
    for (const lengths of [[1], [99]]) {
      expect(parse("din", "2 10\r0 24\r", lengths)).toEqual(parse("din", "2 10\n0 24\n"));
    }
  });

  it("count each record as an instruction when they have no fetches", () => {
    expect(parse("lackey", " L 10,1\n M 20,1\n").map((row) => row[3])).toEqual([1, 1, 0]);
  });

  it("take Ramulator's addresses as C does: negative, hexadecimal and octal", () => {
    expect(parse("ramulator", "0 -64\n0 0x40 0100\n0 -4294967296\n").map((row) => row[1])).toEqual([
      2n ** 64n - 64n,
      64n,
      64n,
      2n ** 64n - 2n ** 32n,
    ]);
  });

  it.each([
    ["din", "2 10\n7 10\n", 'line 2: cannot read "7 10"'],
    ["din", "2 10\n\n0 10000000000000000\n", "line 3"],
    ["din", "2 10\n0 12g4\n", "line 2"],
    ["din", "r 10\n", "size"],
    ["lackey", "I  10,2\nhello\n", "--log-file"],
    ["lackey", " L 10\n", "comma"],
    ["ramulator", "3 18446744073709551616\n", "64-bit"],
    ["ramulator", "3 64 W\n", "write-back address"],
    ["ramulator", "3 64 64 64\n", "too many"],
    ["din", "0 zz\n2 10\n", "line 1"],
    ["din", "2 10\nA title, too late\n", "line 2"],
    ["din", "2 10\n0", "cut short"],
    ["usimm", "3 R 0x40\n", "program counter"],
    ["pinatrace", "0x10: R 0x40\n0x10: X 0x40\n", "neither R nor W"],
    ["trace-csv", "kind,address\nload,7ffe10\n", "after 0x"],
    ["trace-csv", "kind,address\nload,1.4E+14\n", "whole number"],
    ["trace-csv", "kind,address\njump,64\n", "fetch, load, store"],
    ["trace-csv", "kind,address\nload,64,8\n", "too many"],
    ["trace-csv", "kind,address\nload\n", "no address"],
    ["trace-csv", "kind,address,size,size\n", "size twice"],
  ])("in %s, refuse %j", (id, text, part) => {
    expect(() => parse(id, text)).toThrow(part);
  });
});

describe("ChampSim's registers", () => {
  const cyclesPerLoad = async (registers) => {
    const loads = times(200, (i) =>
      champsimRecord({ ip: 4096, loads: [(i + 100) * 4160], ...registers }),
    );
    const { cores } = await run({ cores: [{ trace: write("t.bin", Buffer.concat(loads)) }] });
    return Math.round(cores[0].cycles / 200 / 10) * 10;
  };

  it("make a load wait for the one that feeds it", async () => {
    expect(await cyclesPerLoad({ sources: [0, 0, 0, 200], destinations: [0, 200] })).toBe(230);
  });

  it.each([
    ["another register", { sources: [3], destinations: [4] }],
    ["the stack pointer, in a pop", { sources: [6], destinations: [6] }],
    ["the instruction pointer", { sources: [26], destinations: [26] }],
  ])("do not chain loads through %s", async (_, registers) => {
    expect(await cyclesPerLoad(registers)).toBe(20);
  });
});

it("din's merged fetches give the line of each access, as written", () => {
  const record = fc.record({
    label: fc.constantFrom(2, 2, 2, 2, 0, 1),
    base: fc.constantFrom(0x401a00n, 0x401a00n, 0x401a00n, 0x411a00n, 0x7f0000401a00n, 0n),
    offset: fc.oneof(fc.nat(7), fc.nat(300)),
    end: fc.constantFrom("\n", "\n", "\n", "\n", " 4\n", "\r\n", "0\n"),
  });
  const records = fc.array(record, { maxLength: 80, size: "max" });
  const line = fc.constantFrom(4, 64, 512);
  fc.assert(
    fc.property(records, fc.nat(14), line, fc.nat(400), (list, digits, bytes, chunk) => {
      const texts = [{ label: 2, base: 0n, offset: 0, end: "\n" }, ...list].map(
        ({ label, base, offset, end }) =>
          `${label} ${(base + BigInt(offset)).toString(16).padStart(digits, "0")}${end}`,
      );
      const [seen, lineOf] = [[], (address) => address / BigInt(bytes)];
      let fetched = 0n;
      const rows = parse("din", texts.join(""), [chunk + 1], undefined, new References(200, bytes));
      for (const [kind, address, , count] of rows) {
        if (kind === "Fetch") fetched = lineOf(address);
        seen.push(...times(count, () => ["2", fetched]));
        if (/Load|Store/.test(kind)) seen.push([kind === "Load" ? "0" : "1", lineOf(address)]);
      }
      expect(seen).toEqual(
        texts.map((text) => [text[0], lineOf(BigInt(`0x${text.split(/\s/)[1]}`))]),
      );
    }),
  );
});
