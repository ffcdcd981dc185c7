import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readLog } from "../../../../src/index.js";
import { sandbox } from "../../../support/cli.js";
import * as logs from "../../../support/logs.js";

const { inspected, MEASURED, TOTALS, WORK } = logs;
const { write } = sandbox();
const inspect = (content, options?) => inspected(write("log", content), options);

async function intervalsOf(content) {
  const intervals = [];
  for await (const interval of readLog(write("log", content))) intervals.push(interval);
  return intervals;
}

const PERF = { ...TOTALS, ...WORK, seconds: 1.500123456, joules: 61.5 };
const PQOS = { ...TOTALS, memoryBytes: 6 * 60 * 2 ** 20 };
const PCM = { ...TOTALS, ...WORK, joules: 61.5 };
const perCore = (core) => `S0-D0-C${core} 2`;

const FILES = [
  ["perf", logs.perfPlain(), PERF],
  ["perf-csv", logs.perfCsv(), PERF],
  ["perf-json", logs.perfJson(), PERF],
  ["pqos", logs.pqosText(), PQOS],
  ["pqos-csv", logs.pqosCsv(), PQOS],
  ["pqos-xml", logs.pqosXml(), PQOS],
  ["pcm", logs.pcm(), PCM],
  ["gem5-stats", logs.gem5(), { ...TOTALS, ...WORK }],
  ["csv", logs.plainCsv(), PCM],
];

describe("one measurement", () => {
  it.each([
    ...FILES,
    ...["en-IN", "de-DE", "fr-FR", "de-CH"].map((locale) => ["perf", logs.perfPlain(locale), PERF]),
    ["perf", logs.perfPlain("fr-FR", perCore).replaceAll("\u202f", " "), PERF],
    ["perf", Buffer.from(logs.perfPlain("fr-FR").replaceAll("\u202f", "\u00a0"), "latin1"), PERF],
    ["perf", logs.perfPlain("en-US", (core) => `Web Content-${100 + core}`), PERF],
    ["perf-csv", logs.perfCsv(",", ",", (core) => [`S${core}`, 8]), PERF],
    ["perf-csv", logs.perfCsv(" ; ", ",", (core) => perCore(core).split(" ")), PERF],
    ["perf-csv", logs.perfCsv().replaceAll("Joules", "Joules\n"), PERF],
    ["perf-csv", logs.perfCsv().replaceAll(",cycles", ",cpu/event=cpu-cycles,percore/"), PERF],
    [
      "perf-json",
      logs.perfJson(",", (core) => `"socket" : "S${core}", "aggregate-number" : 8`),
      PERF,
    ],
    ["pqos", logs.pqosText().replaceAll("TIME", "\x1b[2J\x1b[0;0HTIME").trimEnd(), PQOS],
    ["pcm", logs.pcm(true), PCM],
    ["gem5-stats", logs.gem5({ isCumulative: true, isOld: true }), { ...TOTALS, ...WORK }],
  ])("comes out of a %s log (%#), in all and by core", async (format, content, totals) => {
    const found = await inspect(content);
    expect(found).toMatchObject({ format, intervals: 3, coreCount: 2, warnings: [] });
    expect(found.totals).toEqual(totals);
    const cores = (await intervalsOf(content)).map((interval) =>
      interval.cores.map(({ counters }) => counters),
    );
    const expected = MEASURED.map((interval) =>
      interval.map(({ misses, instructions }) => ({
        llcMisses: misses,
        ...("cycles" in totals && { instructions }),
      })),
    );
    expect(cores).toMatchObject(expected);
  });
});

describe.each(FILES)("a %s log", (format, text, totals) => {
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");

  it("gives the same however it was saved", async () => {
    const saved = [
      text.replaceAll("\n", "\r\n"),
      text.replaceAll("\n", "\r"),
      `\ufeff${text}`,
      utf16,
      utf16.subarray(2),
      Buffer.from(utf16).swap16(),
      gzipSync(utf16),
      `Run of Monday\n\n${text.replaceAll("\n", "\n\n")}`,
      ...(format === "perf-json" ? [] : [text.toUpperCase(), text.toLowerCase()]),
    ];
    for (const [i, content] of saved.entries()) {
      expect({ i, ...(await inspect(content)) }).toMatchObject({ i, format, totals, warnings: [] });
    }
  });

  it("is used as far as it goes when cut in its last third, and no count is invented", async () => {
    const whole = await intervalsOf(text);
    const step = Math.max(7, Math.ceil(text.length / 200));
    for (let end = Math.ceil(0.7 * text.length); end < text.length; end += step) {
      const [part, { warnings }] = [
        await intervalsOf(text.slice(0, end)),
        await inspect(text.slice(0, end)),
      ];
      expect(part.length).toBeGreaterThan(0);
      const isDoubted = warnings.some((warning) => warning.includes("last value may be cut"));
      for (const [i, { cores }] of part.entries()) {
        for (const [core, { counters }] of cores.entries()) {
          const known = Object.entries(counters).filter(
            ([name, value]) => value !== undefined && name !== "memoryBytes",
          );
          if (!isDoubted)
            expect(whole[i].cores[core].counters, `at byte ${end}`).toMatchObject(
              Object.fromEntries(known),
            );
        }
      }
      const isMidLine = /\S/.test(text[end]) && /[^\n]$/.test(text.slice(0, end));
      const isLess = JSON.stringify(part) !== JSON.stringify(whole.slice(0, part.length));
      if (isMidLine && isLess) expect(warnings, `at byte ${end}`).not.toEqual([]);
    }
  });

  it("names the line that is damaged in the middle", async () => {
    const lines = text.split("\n");
    const at = lines.findIndex(
      (line, i) =>
        i > lines.length / 2 && /\d{3}.*\d|\d{6}/.test(line) && !/^time|<time/i.test(line),
    );
    lines[at] = format === "gem5-stats" ? "?" : lines[at].replace(/(?<=.{18}.*\d)\d(?=\d)/g, "?");
    await expect(inspect(lines.join("\n"))).rejects.toThrow(
      format === "pqos-xml" ? /log, line \d+/ : `log, line ${at + 1}:`,
    );
  });
});

describe("perf", () => {
  const csv = (...rows) =>
    rows.map(([time, count, event]) => `${time}.000000000,${count},,${event},1,100.00\n`).join("");

  it("takes a count that was not made as unknown, and not as 0", async () => {
    const text = csv(
      [1, 5, "cycles"],
      [1, "<not supported>", "cache-misses"],
      [2, "<not counted>", "cycles"],
      [2, "<not supported>", "cache-misses"],
    );
    expect((await intervalsOf(text)).map(({ cores }) => cores[0].counters.cycles)).toEqual([
      5,
      undefined,
    ]);
    expect((await inspect(text)).totals).toEqual({ seconds: 2, cycles: 5 });
  });

  it("adds the parts of a hybrid CPU and user and kernel code, but not two measurements of one thing", async () => {
    const events = {
      "cpu_core/instructions/u": 100,
      "cpu_atom/instructions:u/": 20,
      "cycles:u": 7,
      "cycles:k": 3,
      "cache-misses": 5,
      "cache-references:u": 8,
      "cache-references": 9,
    };
    const { totals } = await inspect(
      csv(...Object.entries(events).map(([event, count]) => [1, count, event]), [
        1,
        11,
        "cache-references",
      ]),
    );
    expect(totals).toEqual({
      seconds: 1,
      instructions: 120,
      cycles: 10,
      llcMisses: 5,
      llcAccesses: 9,
    });
  });

  it("takes each cgroup as a core", async () => {
    expect(
      (await inspect(csv([1, 5, "cycles,web.slice"], [1, 6, "cycles,db.slice"]))).cores,
    ).toEqual(["web.slice", "db.slice"]);
  });

  it.each([["18446744073709551000"], ["281474976710000"], ["-3"]])(
    "flags the count %s with its line",
    async (count) => {
      const { totals, warnings } = await inspect(
        csv([1, 5, "cycles"], [2, count, "cycles"], [3, 6, "cycles"]),
      );
      expect(totals.cycles).toBe(11);
      expect(warnings).toEqual([expect.stringMatching(/^LOG, line 2: cycles is .* impossible/)]);
    },
  );

  it("decides once for the file what 1.001 is", async () => {
    const plain = (energy) =>
      `  1.000000001  1.001  cycles\n  1.000000001  ${energy} Joules power/energy-pkg/\n`;
    expect((await inspect(plain("2,50"))).totals).toMatchObject({ cycles: 1001, joules: 2.5 });
    expect((await inspect(plain("2.50").replace("1.001", "1,001"))).totals).toMatchObject({
      cycles: 1001,
      joules: 2.5,
    });
  });

  it("passes over metrics, the program's messages and the summary", async () => {
    const lines = logs.perfPlain().split("\n");
    lines[14] = `50%...${lines[14]}`;
    lines.splice(
      12,
      0,
      "     0.500123456 CPU0                                  #    0.32  stalled cycles per insn",
      "step 1 of 2",
    );
    const summary =
      " Performance counter stats for 'x':\n\n  6,000,000,000      cycles\n\n       1.500123456 seconds time elapsed\n";
    expect(await inspect(lines.join("\n") + summary)).toMatchObject({
      totals: PERF,
      warnings: ["LOG, line 14: passed over this line, which is not perf's"],
    });
  });
});

describe("pqos", () => {
  it("keeps groups apart whose labels are cut alike, and leaves blanks unknown", async () => {
    const text = logs.pqosText().replace("       2000k       8000k", " ".repeat(24));
    const [{ cores }] = await intervalsOf(text);
    expect(cores.map(({ name }) => name)).toEqual(["28-55,84", "28-55,84 #2"]);
    expect(cores[0].counters).toEqual({
      ipc: 1.2,
      occupancyBytes: 2 ** 20,
      memoryBytes: 60 * 2 ** 20,
    });
  });

  it.each([1, 3, 10, 25])("finds the period of -i %i from whole seconds", async (tenths) => {
    const rows = Array.from({ length: 50 }, (_, i) => {
      const time = new Date(1e12 + 700 + 100 * tenths * i).toISOString();
      return `${time.slice(0, 10)} ${time.slice(11, 19)},"0",${i === 0 ? "0.00" : "1.00"}\n`;
    });
    const intervals = await intervalsOf(`Time,Core,IPC\n${rows.join("")}`);
    expect(intervals.map(({ seconds }) => seconds)).toEqual(rows.map(() => tenths / 10));
    expect(intervals.slice(0, 2).map(({ cores }) => cores[0].counters.ipc)).toEqual([undefined, 1]);
  });
});

describe("gem5", () => {
  it("takes a line that is left out as 0, and flags a cumulative count that falls", async () => {
    const noMisses = logs
      .gem5()
      .replace(/^system\.l3\.demandMisses::\S+ +(3|13|16)000000 .*\n/gm, "");
    expect((await intervalsOf(noMisses)).map(({ machine }) => machine.llcMisses)).toEqual([
      14e6, 0, 18e6,
    ]);
    const { warnings } = await inspect(
      logs.gem5({ isCumulative: true }).replace(/(cpu0.numCycles +)3000000000/, "$15"),
    );
    expect(warnings).toEqual([
      expect.stringMatching(/line 59: system.cpu0.numCycles is -1999999995, which is impossible/),
    ]);
  });
});

describe("a plain table", () => {
  it("may have another separator, decimal commas, grouped digits and empty cells", async () => {
    const { totals, notes } = await inspect(
      "Time_S;Instructions;LLC_Misses;Remark\n0,5;1.200;;x\n;;;\n1,25;2.000.300;7;\n",
    );
    expect(totals).toEqual({ seconds: 1.25, instructions: 2_001_500, llcMisses: 7 });
    expect(notes).toEqual(["These give no counter, unless --event maps them to one: remark."]);
  });

  it.each([
    ["time_s,cycles\n2,1\n1,1\n", /line 3: time_s goes back/],
    ["epoch,core,cycles\n0,a,1\n1,a,1\n0,b,1\n", /line 4: epoch goes back/],
    ["time_s,cycles\n#DIV/0!,1\n", /line 2: time_s is "#DIV\/0!"/],
    ["epoch,cycles,cycles\n0,1,1\n", /line 1: the header has "cycles" twice/],
    [Buffer.from(logs.plainCsv(), "latin1"), /line 2: core is not UTF-8/],
    ["seconds,cycles\n1,1\n", /no known log format: its first line is "seconds,cycles".*time_s/],
    ["  1.000123456      1.52      2.3%\n", /line 1: .*--metric-only/],
    [logs.pcm().replace(/.*\n/, ""), /line 1: PCM's row of groups/],
    ["2 400190\n0 7fff0a\n", /is a din trace, not a log/],
    [" \n", /is empty/],
    [
      `epoch,cycles\n0,${"1".repeat(2 ** 20)}\n`,
      /line 2: the line is longer than the limit of 1 MiB/,
    ],
  ])("or what looks like one is refused with the cause (%#)", async (content, message) => {
    await expect(inspect(content)).rejects.toThrow(message);
  });
});
