import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { formatNamed } from "../../../../src/inputs/traces/catalogue.js";
import { sandbox } from "../../../support/cli.js";
import { chunking, entry, struct } from "../../../support/trace-files.js";
import { champsimRecord, OUTCOMES, parse, read } from "../../../support/traces.js";

const { write } = sandbox();

/** A branch as its outcome and address, and any other row as its kind's first letter. */
const story = (rows) =>
  rows
    .map(([kind, at, size]) =>
      kind === "Branch"
        ? `${Object.keys(OUTCOMES).find((name) => OUTCOMES[name] === size)}@${at}`
        : kind[0],
    )
    .join(" ");
const branchesIn = (rows) => story(rows.filter(([kind]) => kind === "Branch"));

const [SP, FLAGS, PC, OTHER] = [6, 25, 26, 10];

describe("ChampSim's branches", () => {
  const standard = (sources, destinations, isTaken) =>
    champsimRecord({ ip: 64, sources, destinations, isTaken });
  function cloudsuite(sources, destinations, isTaken) {
    const record = struct(96, [0, 8, 64], [9, 1, +isTaken]);
    record.set(destinations, 14 - destinations.length);
    record.set(sources, 18 - sources.length);
    return record;
  }

  // What ChampSim calls "other" keeps its flag, as a conditional branch does.
  it.each([
    [[], [PC], "jump"],
    [[PC], [PC], "jump"],
    [[OTHER], [PC], "indirect-jump"],
    [[PC, FLAGS], [PC], "by flag"],
    [[PC, OTHER], [PC, OTHER], "by flag"],
    [[PC, SP], [PC, SP], "call"],
    [[OTHER, PC, SP], [SP, PC], "indirect-call"],
    [[SP], [PC, SP], "return"],
    [[SP, FLAGS, OTHER], [PC, SP], "return"],
    [[FLAGS], [PC, OTHER], "by flag"],
    [[SP], [PC], "by flag"],
    [[PC, SP, FLAGS], [PC, SP], "by flag"],
    [[PC, SP], [SP], ""],
  ])("that read %j and write %j are %j", (sources, destinations, type) => {
    for (const isTaken of [false, true]) {
      const name = type === "by flag" ? (isTaken ? "taken" : "not-taken") : type;
      for (const [id, make] of [
        ["champsim", standard],
        ["cloudsuite", cloudsuite],
      ]) {
        expect(branchesIn(parse(id, make(sources, destinations, isTaken)))).toBe(
          name && `${name}@64`,
        );
      }
    }
  });
});

describe("DPC-2's branches", () => {
  function record(ip, sources = [], store = 0) {
    const bytes = struct(48, [0, 8, ip], [8, 1, sources.length > 0 ? PC : 0], [16, 8, store]);
    bytes.set(sources, 9);
    return bytes;
  }
  const conditional = (ip) => record(ip, [PC, FLAGS]);

  it("have their types though they list one destination", () => {
    const records = [
      record(10, [PC, SP], 800),
      record(90, [SP]),
      record(15, [OTHER]),
      record(30, [PC]),
    ];
    expect(story(parse("dpc2", Buffer.concat(records)))).toBe(
      "F S call@10 F return@90 F indirect-jump@15 F jump@30",
    );
  });

  it("are taken unless the next address is one branch's length further", () => {
    const bytes = Buffer.concat([100, 102, 108, 100, 106, 110].map(conditional));
    fc.assert(
      fc.property(chunking, (lengths) => {
        expect(story(parse("dpc2", bytes, lengths))).toBe(
          "F not-taken@100 F not-taken@102 F taken@108 F taken@100 F taken@106 F",
        );
      }),
      { numRuns: 20 },
    );
  });
});

describe("DynamoRIO's branches", () => {
  const line = (thread, size, at, rest) =>
    `1 1: ${thread} ifetch ${size} byte(s) @ 0x${at.toString(16)} ${rest}\n`;

  it("are told by their own thread's next fetch, where the trace does not say", async () => {
    const step = fc.record({
      thread: fc.nat(2),
      size: fc.integer({ min: 1, max: 6 }),
      skips: fc.option(fc.nat(2), { freq: 3 }),
    });
    await fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 200, size: "max" }), async (steps) => {
        const pcs = [1000, 2000, 3000];
        const [entries, lines, expected] = [[entry(25, 0, 3)], [], []];
        for (const { thread, size, skips } of [...steps, { thread: 1, size: 1, skips: null }]) {
          const pc = pcs[thread];
          entries.push(entry(22, 4, thread), entry(skips === null ? 10 : 13, size, pc));
          lines.push(line(thread, size, pc, skips === null ? "90 nop" : "75 0f jnz $0x10"));
          pcs[thread] += size + (skips ?? 0);
          if (thread === 1)
            expected.push(skips === null ? "F" : `F ${skips ? "taken" : "not-taken"}@${pc}`);
        }
        const files = { drmemtrace: Buffer.concat(entries), "drmemtrace-view": lines.join("") };
        for (const [id, content] of Object.entries(files)) {
          const { rows, traits } = await read(`${write("t", content)}#thread=1`, {
            format: formatNamed(id),
          });
          expect([story(rows), traits.branches]).toEqual([`T ${expected.join(" ")}`, true]);
        }
      }),
      { numRuns: 20 },
    );
  });

  it("are told by where a signal interrupted the thread, and not by its handler", () => {
    const binary = Buffer.concat([entry(13, 2, 16), entry(28, 0, 18), entry(10, 1, 900)]);
    const text = `${line(7, 2, 16, "conditional jump")}2 1: 7 <marker: kernel xfer from 0x12 to handler>\n${line(7, 1, 900, "non-branch")}`;
    expect(branchesIn(parse("drmemtrace", binary))).toBe("not-taken@16");
    expect(branchesIn(parse("drmemtrace-view", text))).toBe("not-taken@16");
  });

  it("stay with their thread, and come at the end of the trace too", () => {
    const entries = [
      entry(22, 4, 1),
      entry(14, 5, 16),
      entry(1, 8, 800),
      entry(22, 4, 2),
      entry(16, 1, 32),
      entry(0, 8, 900),
    ];
    expect(story(parse("drmemtrace", Buffer.concat(entries)))).toBe(
      "T F S call@16 T F L return@32",
    );
  });

  it("are left out where a filter has dropped instructions", async () => {
    const entries = [entry(25, 0, 5), entry(28, 9, 0x80), entry(13, 2, 16), entry(11, 2, 900)];
    const { rows, traits } = await read(write("t", Buffer.concat(entries)));
    expect([story(rows), traits.branches]).toEqual(["F F", false]);
  });

  it.each([
    ["0f 84 5b 01 00 00    jz     $0x0000000000404bd9 (untaken)", "not-taken"],
    ["75 0f                jnz    $0x00000000004025a1 (taken)", "taken"],
    ["eb 05 jmp    $0x0000000000402590", "jump"],
    ["f2 ff 25 02 00 00 00 bnd jmp    <rel> 0x0000000000601018[8byte]", "indirect-jump"],
    ["e8 da 01 00 00       call   $0x0000000000402dae %rsp -> %rsp", "call"],
    ["ff 50 08 call   0x08(%rax)[8byte] %rsp -> %rsp (target 0x40)", "indirect-call"],
    ["c3                   ret    %rsp (%rsp)[8byte] -> %rsp (target 0x407bb0)", "return"],
    ["83 c0 01             add    $0x00000001 %eax -> %eax", ""],
    ["f3 a4 rep movs %ds:(%rsi)[1byte]", ""],
    ["14000004   b      $0x0000000000400010", "jump"],
    ["54000041   b.ne   $0x0000000000400008 (untaken)", "not-taken"],
    ["d63f0020   blr    %x1 -> %x30", "indirect-call"],
    ["non-branch", ""],
    ["untaken conditional jump", "not-taken"],
    ["call", "call"],
    ["indirect call", "indirect-call"],
    ["indirect jump", "indirect-jump"],
  ])("take the view's %j as %j", (rest, name) => {
    expect(branchesIn(parse("drmemtrace-view", line(7, 2, 16, rest)))).toBe(name && `${name}@16`);
  });
});

describe("a table's branches", () => {
  const table = (text, options) => read(write("t.csv", text), options);
  /** More than is read to tell what a column holds. */
  const many = (cell) => `kind,address,branch\n${`fetch,1000000,${cell}\n`.repeat(5000)}`;

  it.each([
    ["taken", ["1", "1.0", "T", "TRUE", " Taken ", '"taken"', "taken # loop"]],
    ["not-taken", ["0", "N", "false", "not taken", "NOT_TAKEN", "untaken"]],
    ["indirect-call", ["IndirectCall"]],
    ["", ["", "-", "NA", "none"]],
  ])("are %j in any of the spellings %j", (name, cells) => {
    for (const cell of cells) {
      expect(branchesIn(parse("trace-csv", `kind,address,branch\ni,16,${cell}\n`))).toBe(
        name && `${name}@16`,
      );
    }
  });

  it("may be on a row with a pc, and stay with their thread", async () => {
    const { rows } = await table(
      "kind,address,pc,branch,thread,instructions\nm,800,16,call,1,1\nl,8,,,,0\nl,8,20,ret,1,3\nl,8,,,2,0\n",
    );
    expect(story(rows)).toBe("T P L S L call@16 P L return@20 T L");
  });

  it("go with their instruction in a slice", async () => {
    const text = "kind,address,branch\ni,1,jump\ni,2,call\ns,800,\ni,3,ret\n";
    expect(story((await table(text, { skip: 1, instructions: 1 })).rows)).toBe("F S call@2");
  });

  it.each([
    ["targets", "kind,address,branch\ni,16,0\ni,20,0x40\n"],
    ["names", "kind,address,branch\ni,16,call\ni,20,main\n"],
    ["no addresses", "kind,address,branch\nl,16,1\nl,20,0\n"],
    ["a twin", "kind,address,branch,branch\ni,16,1,1\ni,20,1,1\n"],
  ])("are skipped with a warning where the column has %s", async (_, text) => {
    const { rows, traits, notes } = await table(text);
    expect([rows.length, traits.branches]).toEqual([2, false]);
    expect(notes).toContain("skipped-branches");
  });

  it("have a fault refused only where the column names outcomes", async () => {
    await expect(table(`${many("taken")}i,16,tkaen\n`)).rejects.toThrow(
      /line 5002.*not taken, not-taken, jump/,
    );
    await expect(table("kind,address,pc,branch\nl,8,,call\n")).rejects.toThrow(
      /line 2.*needs a pc/,
    );
    expect((await table(`${many("")}i,16,main\n`)).notes).toEqual(["skipped-branches"]);
  });
});
