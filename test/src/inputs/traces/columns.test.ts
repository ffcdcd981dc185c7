import { describe, expect, it } from "vitest";
import { formatNamed } from "../../../../src/inputs/traces/catalogue.js";
import { sandbox } from "../../../support/cli.js";
import { times } from "../../../support/machine.js";
import { GEM5_HEADER, protobuf } from "../../../support/trace-files.js";
import { parse, read } from "../../../support/traces.js";

const { write, json, waykeeper } = sandbox();

const ACCESSES = times(24, (i) => ({
  i,
  isWrite: i % 3 === 0,
  at: 0x7fa000 + 64 * ((7 * i) % 10),
}));
const fileOf = (line, header = "") =>
  write(
    "t",
    header + ACCESSES.map((each) => `${line({ ...each, hex: each.at.toString(16) })}\n`).join(""),
  );
const EXPECTED = ACCESSES.map(({ isWrite, at }) => [isWrite ? "Store" : "Load", BigInt(at)]);
const accessesIn = ({ rows }) =>
  rows.filter(([kind]) => kind === "Load" || kind === "Store").map((row) => row.slice(0, 2));

it.each([
  ["ramulator2", ({ isWrite, hex }) => `${isWrite ? "ST" : "LD"} 0x${hex}`, "", 24],
  ["ramulator2", ({ isWrite, at }) => `${isWrite ? "ST" : "LD"} ${at}`, "", 24],
  ["columns:kind,address", ({ isWrite, hex }) => `${isWrite ? "s" : "l"} ${hex}`, "", 24],
  [
    "columns:kind,address",
    ({ isWrite, hex }) => `${isWrite ? "W" : "R"},0x${hex}`,
    "op,address\n",
    24,
  ],
  [
    "columns:kind,address",
    ({ isWrite, hex }) => `"${isWrite ? "W" : "R"}";"0x${hex}"\r`,
    '\ufeff"op";"address"\r\n',
    24,
  ],
  ["columns:kind,address,gap", ({ isWrite, hex }) => `${isWrite ? "s" : "l"} 0x${hex} 2`, "", 72],
  [
    "columns:#,kind,address,gap",
    ({ isWrite, hex }) => `# ${+isWrite} ${hex} 3`,
    "# a comment\n",
    96,
  ],
  [
    "columns:thread,kind,address",
    ({ i, isWrite, hex }) => `${i % 4} ${isWrite ? "w" : "r"} ${hex}`,
    "",
    24,
  ],
])("tells %s by its content (%#)", async (format, line, header, instructions) => {
  const found = await read(fileOf(line, header));
  expect([found.format, accessesIn(found)]).toEqual([format, EXPECTED]);
  expect(found.rows.reduce((all, row) => all + row[3], 0)).toBe(instructions);
  expect(found.traits.filtered).toBe(format === "ramulator2");
});

it("passes over a spreadsheet's empty cells and rows", async () => {
  const line = ({ i, isWrite, hex }) => `${isWrite ? "W" : "R"},0x${hex},${i === 23 ? "\n,," : ""}`;
  expect(accessesIn(await read(fileOf(line, "op,address,\n")))).toEqual(EXPECTED);
});

describe("a layout that nobody knows", () => {
  it.each([
    [
      "-,kind,address,size",
      ({ i, isWrite, hex }) => `${100 * i};${isWrite ? "WR" : "RD"};0x${hex};8`,
    ],
    [
      "pc,address,kind",
      ({ i, isWrite, hex }) => `40a${i % 2}0 | ${hex} | ${isWrite ? "store" : "load"}`,
    ],
    ["address,kind,decimal", ({ isWrite, at }) => `${at},${+isWrite}`],
    [
      "gap,kind,address",
      ({ i, isWrite, hex }) => `${(37 * i) % 101} ${isWrite ? "W" : "R"} ${hex}`,
    ],
  ])("is refused with the guess %s, which reads it", async (columns, line) => {
    const [path, format] = [fileOf(line), `columns:${columns}`];
    await expect(read(path)).rejects.toThrow(new RegExp(`--format '?${format}'?$`));
    expect(accessesIn(await read(path, { format: formatNamed(format) }))).toEqual(EXPECTED);
  });

  it("is named alike to inspect, run and an experiment file", () => {
    fileOf(({ isWrite, hex }) => `${hex},${isWrite ? "put" : "get"}`);
    const format = "columns:address,kind,load=get,store=put";
    expect(waykeeper("inspect t").stderr).toContain("A guess is --format");
    expect(json(`inspect t --format ${format}`)).toMatchObject({ loads: 16, stores: 8 });
    write("e.yaml", `trace: t\nformat: "${format}"\n`);
    for (const command of [`run --trace t --format ${format}`, "run e.yaml"])
      expect(json(command).cores[0].l1d).toMatchObject({ accesses: 24, misses: 10 });
  });

  it.each([
    ["kind", "lacks the column address"],
    ["address,adress", 'has no column "adress"'],
    ["address,size,size", "has size twice"],
    ["address,#", "may have # only at its start"],
  ])("cannot be named %s", (columns, message) => {
    expect(() => formatNamed(`columns:${columns}`)).toThrow(message);
  });
});

it("warns of din whose label 2 counts work, and reads it as the warning says", async () => {
  const path = fileOf(({ isWrite, hex }) => `${+isWrite} 0x${hex}\n2 0x1b`);
  expect((await read(path)).notes).toContain("counted-fetches");
  const found = await read(path, { format: formatNamed("columns:kind,address,work=2") });
  expect(accessesIn(found)).toEqual(EXPECTED);
  expect(found.rows.reduce((all, row) => all + row[3], 0)).toBe(24 * 28);
  expect((await read(write("low.din", "2 0\n2 4\n0 100\n2 8\n2 c\n"))).notes).toEqual([]);
});

it("says which flag sends a trace that looks cache-filtered through the L1", () => {
  fileOf(({ isWrite, hex }) => `${hex} ${isWrite ? "W" : "R"}`);
  const [, flag] = /give (--format [\w:,]+)/.exec(json("run --trace t").notes.join());
  expect(json(`run --trace t ${flag}`).cores[0].l1d.accesses).toBe(24);
});

it("keeps gem5's fetches and atomic accesses", () => {
  const packets = [
    [1, 0x100],
    [26, 0],
    [27, 0],
    [30, 0],
    [32, 0],
    [34, 0],
  ].map(([command, flags]) => protobuf({ 1: 1, 2: command, 3: 64, 4: 8, 5: flags }));
  const kinds = (rows) => rows.map(([kind]) => kind).join(" ");
  expect(kinds(parse("gem5-packets", Buffer.concat([GEM5_HEADER, ...packets])))).toBe(
    "Fetch Load Store Load Store Store",
  );
  expect(kinds(parse("gem5-packets-text", "r,64,8,256,1000\nr,64,8,0,2000\n"))).toBe("Fetch Load");
});
