import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { formatNamed } from "../../../../src/inputs/traces/catalogue.js";
import { sandbox } from "../../../support/cli.js";
import { times } from "../../../support/machine.js";
import { entry, GEM5_HEADER, protobuf, struct, traceFiles } from "../../../support/trace-files.js";
import { champsimRecord, read } from "../../../support/traces.js";

const { write } = sandbox();

const open = (content, options?) => read(write("misleading.champsim.gz", content), options);

/** Instructions that follow each other, every third with a load in the record's last slot. */
const program = (length, loadsAt = length - 8, data = 0x7ffd00000000) =>
  Buffer.concat(
    times(300, (i) =>
      struct(length, [0, 8, 0x7f0000400000 + 3 * i], [loadsAt, 8, i % 3 ? 0 : data + 8 * i]),
    ),
  );

describe("the format", () => {
  it.each([
    ["0 1000\n1 10a0\n", "din"],
    ["0 0x1000\n1 0x2000\n", "din"],
    ["2 00401000\n0 00002000\n", "din"],
    ["r 1000 4\n", "din"],
    ["R 1000\nW 2000\n", "pinatrace"],
    ["0 4096\n17 8192 64\n", "ramulator"],
    ["0 4096\n17 8192\n", "ramulator"],
    ["17 8193\n".repeat(2000), "ramulator"],
    ["0 4096 R\n1 8192 W\n", "ramulator-unfiltered"],
    ["0x1000 R\n0x2000 W\n", "ramulator-memory"],
    ["0 R 0x1000 0x40\n1 W 0x2000\n", "usimm"],
    ["==7== Lackey\n==7== \nI  0401ab70,3\n", "lackey"],
    ["gem5 packets of run 3\nr,64,64,4000\n", "gem5-packets-text"],
    [champsimRecord({ ip: 0x400000 }), "champsim"],
    [program(64), "champsim"],
    [program(96, 56), "cloudsuite"],
    [program(48), "dpc2"],
    [
      Buffer.concat(times(60, (i) => struct(8, [0, 4, 64 * i], [4, 2, 4], [6, 1, i % 3]))),
      "din-binary",
    ],
  ])("is told by content (%#)", async (content, id) => {
    expect((await open(content)).format).toBe(id);
  });

  it.each([
    ["0 4096\n1 8192\n", /--format din .* --format ramulator /],
    ["12 4097\n17 8192\n", /--format ramulator .* --format ramulator-unfiltered /],
  ])("is one of those named where content cannot tell (%#)", async (content, message) => {
    await expect(open(content)).rejects.toThrow(message);
  });

  it.each([56, 72, 80, 128, 152, 192])(
    "of a fork with %i-byte records is refused",
    async (bytes) => {
      for (const id of [undefined, "champsim", "cloudsuite"]) {
        const refusal = expect(open(program(bytes), { format: formatNamed(id) })).rejects;
        await refusal.toThrow(`records of ${bytes} bytes`);
      }
    },
  );

  it("is suggested where --format names another of ChampSim's", async () => {
    const format = formatNamed("champsim");
    await expect(open(program(96, 56), { format })).rejects.toThrow("--format cloudsuite");
  });
});

describe("the start of a trace shows", () => {
  const packets = (command) => Buffer.concat([GEM5_HEADER, protobuf({ 2: command, 3: 64, 4: 64 })]);
  const entries = (fileType) =>
    Buffer.concat([entry(25, 0, 5), entry(28, 9, fileType), entry(0, 4, 64)]);

  it.each([
    [packets(1), false],
    [packets(25), true],
    [entries(0x40), false],
    [entries(0x140), true],
    ["kind,address\nload,64\n", false],
    ["# cache-filtered\nkind,address\nload,64\n", true],
  ])("whether it is cache-filtered (%#)", async (content, filtered) => {
    expect((await open(content)).traits.filtered).toBe(filtered);
  });

  it("whether its data addresses were cut to 32 bits", async () => {
    expect((await open(program(64))).notes).toEqual([]);
    expect((await open(program(64, 32, 0xbdd70000))).notes).toEqual(["cut-addresses"]);
  });
});

describe("untidy text gives the clean file's references, traits and notes", () => {
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const CHANGES = {
    CRLF: (text) => text.replace(/\r?\n/g, "\r\n"),
    "a byte-order mark": (text) => `\ufeff${text}`,
    "UTF-16": (text) => utf16(`\ufeff${text}`),
    "UTF-16, big-endian and unmarked": (text) => utf16(text).swap16(),
    "upper case": (text) => text.toUpperCase(),
    tabs: (text) => text.replaceAll(" ", "\t"),
    "blank lines": (text) => `\n${text.replaceAll("\n", "\n \t\n")}`,
    comments: (text) => Buffer.from(text.replaceAll("\n", "\n# é\n// 0 1\n"), "latin1"),
    "a title": (text) => Buffer.from(`Tracé of gcc, 2024\n=====\n\n${text}`, "latin1"),
    "no last newline": (text) => text.trimEnd(),
    "DOS's end mark": (text) => `${text}\x1a`,
  };
  const samples = traceFiles
    .map(({ form, file }) => ({ form, ...fc.sample(file, 1)[0] }))
    .filter(({ isText }) => isText);

  it.each(samples)("in $form", async ({ form, bytes, rows }) => {
    const clean = await open(bytes);
    expect(clean).toMatchObject({ format: form.split(" ")[0], rows });
    for (const [name, change] of Object.entries(CHANGES)) {
      expect(await open(change(bytes.toString())), name).toEqual(clean);
    }
  });
});
