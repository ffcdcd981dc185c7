import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { References } from "../../hw/core/references.js";
import { InputError } from "../../src/errors.js";
import { run } from "../../src/index.js";
import { formats } from "../../src/traces/catalogue.js";
import { Trace } from "../../src/traces/trace.js";
import { sandbox } from "../support/cli.js";
import { times } from "../support/machine.js";
import { champsimRecord, rowsOf } from "../support/traces.js";

const { write } = sandbox();

/** Parses bytes that arrive in chunks of the given lengths, each overwritten once it is used. */
function parse(id: string, content: string | Buffer, lengths = [2 ** 20]) {
  const bytes = Buffer.from(content);
  const parser = formats.find((format) => format.id === id).parser("t", bytes);
  const batch = new References(4096);
  for (let at = 0, i = 0; at < bytes.length; i++) {
    const chunk = Buffer.from(bytes.subarray(at, at + lengths[i % lengths.length]));
    at += chunk.length;
    parser.feed(chunk);
    parser.parse(batch);
    chunk.fill(0xff);
  }
  parser.feed(undefined);
  parser.parse(batch);
  return rowsOf(batch);
}

const address = fc.oneof(
  fc.bigInt(1n, 2n ** 64n - 1n),
  fc.bigInt(1n, 2n ** 40n),
  fc.bigInt(1n, 2n ** 20n),
);
const chunking = fc.array(fc.integer({ min: 1, max: 150 }), { minLength: 1, maxLength: 5 });
const size = fc.integer({ min: 1, max: 512 });
const hex = (value, width = 0) => value.toString(16).padStart(width, "0");

/** For each format: a record as it is written, and the rows that it stands for. */
const records = {
  din: fc.tuple(fc.nat(3), address, size, fc.nat(3)).map(([label, at, bytes, style]) => {
    const kind = ["Load", "Store", "Fetch", "Load"][label];
    const marks = kind === "Fetch" ? 1 : 0;
    const classic = [`${hex(at)}`, `0x${hex(at, 20).toUpperCase()}\r`, `${hex(at, 8)} 8fa40000`];
    return style === 3
      ? [`${"rWim"[label]}\t${hex(at)} ${hex(bytes)} note\n`, [[kind, at, bytes, marks]]]
      : [`${label} ${classic[style]}\n`, [[kind, at & ~3n, 4, marks]]];
  }),
  lackey: fc
    .tuple(fc.constantFrom("I ", " L", " S", " M"), address, size)
    .map(([tag, at, bytes]) => {
      const kinds = { I: ["Fetch"], L: ["Load"], S: ["Store"], M: ["Load", "Store"] }[tag.trim()];
      return [
        `${tag} ${hex(at, 8)},${bytes}\n`,
        kinds.map((kind) => [kind, at, bytes, +(kind === "Fetch")]),
      ];
    }),
  ramulator: fc
    .tuple(fc.nat(2 ** 31), address, fc.option(address))
    .map(([gap, read, dirty]) => [
      `${gap} ${read}${dirty ? ` ${dirty}` : ""}\n`,
      [["Load", read, 1, gap + 1], ...(dirty ? [["WriteBack", dirty, 1, 0]] : [])],
    ]),
  champsim: fc
    .record({
      ip: address,
      loads: fc.array(fc.oneof(address, fc.constant(0n)), { maxLength: 4 }),
      stores: fc.array(address, { maxLength: 2 }),
    })
    .map((record) => [
      champsimRecord(record),
      [
        ["Fetch", record.ip, 1, 1],
        ...record.loads.filter(Boolean).map((at) => ["Load", at, 1, 0]),
        ...record.stores.map((at) => ["Store", at, 1, 0]),
      ],
    ]),
};

const FIRST = {
  din: [["2 10\n", [["Fetch", 16n, 4, 1]]]],
  lackey: [["==12== Lackey\nSB 10\nI  10,2\n", [["Fetch", 16n, 2, 1]]]],
};

describe.each(formats.map(({ id }) => id))("the %s parser", (id) => {
  const file = fc.array(records[id], { maxLength: 30 }).map((rest) => {
    const all = [...(FIRST[id] ?? []), ...rest];
    return [
      Buffer.concat(all.map(([bytes]) => Buffer.from(bytes))),
      all.flatMap(([, rows]) => rows),
    ];
  });

  it("reads back what was written, however the bytes are split", () => {
    fc.assert(
      fc.property(file, chunking, ([bytes, rows], lengths) => {
        expect(parse(id, bytes, lengths)).toEqual(rows);
      }),
    );
  });

  it("gives references or a placed error for any damage", () => {
    fc.assert(
      fc.property(file, fc.nat(), fc.nat(255), fc.nat(9), ([bytes], at, byte, cut) => {
        const damaged = Buffer.from(bytes.subarray(0, Math.max(0, bytes.length - cut)));
        if (damaged.length > 0) damaged[at % damaged.length] = byte;
        let outcome: unknown;
        try {
          outcome = parse(id, damaged).every(([kind, , bytes]) => kind !== undefined && bytes > 0);
        } catch (error) {
          outcome = error instanceof InputError && /^t, (line|byte) \d+: /.test(error.message);
        }
        expect(outcome).toBe(true);
      }),
    );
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
  ])("in %s, refuse %j", (id, text, part) => {
    expect(() => parse(id, text)).toThrow(part);
  });
});

describe("telling the format", () => {
  const detect = async (content) => {
    const trace = await Trace.open(write("misleading.champsim.gz", content));
    trace.close();
    return trace.format.id;
  };

  it.each([
    ["0 1000\n1 10a0\n", "din"],
    ["0 0x1000\n1 0x2000\n", "din"],
    ["2 00401000\n0 00002000\n", "din"],
    ["r 1000 4\n", "din"],
    ["0 4096\n17 8192 64\n", "ramulator"],
    ["==7== Lackey\n==7== \nI  0401ab70,3\n", "lackey"],
    [champsimRecord({ ip: 0x400000 }), "champsim"],
  ])("goes by content (%#)", async (content, id) => {
    expect(await detect(content)).toBe(id);
  });

  it("names the candidates where content cannot tell", async () => {
    await expect(detect("0 4096\n1 8192\n")).rejects.toThrow("--format din or --format ramulator");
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
