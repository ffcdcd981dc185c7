import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { run } from "../../../src/index.js";
import { readMeasuredCurves } from "../../../src/inputs/curves/measured.js";
import { sandbox } from "../../support/cli.js";
import { data } from "../../support/needs.js";

const { write, json, waykeeper } = sandbox();

const ROWS = [
  "BENCH,NR_WAYS,ipc,llcrpki,llcmpki",
  "steep,1,0.5,12.5,10",
  "steep,3,1.5,12.5,1",
  "steep,2,1,12.5,4.5",
  "flat,1,2,3,2",
  "flat,2,2,3,2.25",
  "flat,3,2,3,2",
];
const CLEAN = ROWS.join("\n");
const programsIn = async (content) =>
  Object.fromEntries((await readMeasuredCurves(write("curves.csv", content))).programs);

describe("a table of measured curves", () => {
  it("gives each program's curves in the order of the ways", async () => {
    expect(await programsIn(CLEAN)).toMatchObject({
      steep: { apki: 12.5, llc: [10, 4.5, 1], ipc: [0.5, 1, 1.5] },
      flat: { apki: 3, llc: [2, 2.25, 2], ipc: [2, 2, 2] },
    });
  });

  it.each([
    ["CRLF and a byte-order mark", `\ufeff${ROWS.join("\r\n")}\r\n`],
    ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
    ["semicolons and decimal commas", CLEAN.replaceAll(",", ";").replaceAll(".", ",")],
    ["tabs and another case", CLEAN.replaceAll(",", "\t").replace("BENCH", "Bench")],
    ["a title and empty rows", `Our curves\n\n${ROWS.join("\n,,,,\n\n")}`],
    ["quotes and spaces", CLEAN.replace(/[^,\n]+/g, ' "$&" ')],
    ["its header again", [...ROWS.slice(0, 4), ROWS[0], ...ROWS.slice(4)].join("\n")],
  ])("is the same with %s", async (_, content) => {
    expect(await programsIn(content)).toEqual(await programsIn(CLEAN));
  });

  it.each([
    ["", /is empty/],
    [ROWS[0], /a header, but no rows/],
    [CLEAN.replace("llcmpki", "llcmpkc"), /has no llcmpki/],
    [
      "a,b\n1,2",
      /needs a header with the columns bench, nr_ways, ipc, llcmpki, but starts with "a,b"/,
    ],
    [CLEAN.replace("4.5", "few"), /line 4: llcmpki is "few", which is not a number/],
    [CLEAN.replace("4.5", "n/a"), /line 4: llcmpki is "n\/a", but must be from/],
    [CLEAN.replace("0.5,", "0,"), /line 2: ipc is "0", but must be from/],
    [CLEAN.replace("steep,3", "steep,0"), /line 3: nr_ways is "0"/],
    [CLEAN.replace("steep,3", "steep,1"), /line 3: "steep" has a second row with nr_ways 1/],
    [ROWS.toSpliced(3, 1).join("\n"), /"steep" has no row with nr_ways 2/],
    [`${CLEAN}\nTotal,12,9,46,21`, /"Total" has no row with nr_ways 1/],
    [Buffer.from(CLEAN.replaceAll("flat", "plät"), "latin1"), /line 5: bench is not UTF-8/],
    [CLEAN.slice(0, -4), /line 7: the row has 3 cells, but the header has 5/],
    [CLEAN.replace("flat,2", '"flat,2'), /line 6: this is not CSV: a quote is not closed/],
  ])("is refused if it is %j", async (content, message) => {
    await expect(programsIn(content)).rejects.toThrow(message);
  });

  it("sets the LLC's ways, and runs all its programs unless some are named", () => {
    write("mine.csv", CLEAN);
    const ways = ({ cores }) => cores.map(({ name, ways }) => [name, ways]);
    expect(ways(json("run --curves mine.csv --policy ucp"))).toEqual([
      ["steep", 2],
      ["flat", 1],
    ]);
    const wider = json(
      "run --curves mine.csv --policy static --workload flat --workload flat,steep --set llc.ways=6",
    );
    expect(ways(wider)).toEqual([
      ["flat", 2],
      ["flat", 2],
      ["steep", 2],
    ]);
    expect(wider.notes[0]).toMatch(/measured up to 3 ways/);
  });

  it.each([
    ["--workload step", /has no program "step". Did you mean steep/],
    ["--trace mine.csv", /each core is one of its programs/],
    ["--log mine.csv", /would overwrite an input/],
  ])("refuses %s", (flags, message) => {
    write("mine.csv", CLEAN);
    const { status, stderr } = waykeeper(`run --curves mine.csv ${flags}`);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});

describe("PBBCache's first mix", () => {
  async function underUcp(context, set = {}) {
    const [workload] = readFileSync(data(context, "pbbcache/workloads.csv"), "utf8").split("\n");
    const curves = data(context, "pbbcache/metrics.csv");
    const { cores } = await run({ curves, cores: [{ workload }], policy: "ucp", set });
    return { cores, programs: (await readMeasuredCurves(curves)).programs };
  }

  it("gets the published ways and slowdowns under ucp", async (context) => {
    const { cores, programs } = await underUcp(context);
    expect(cores.map(({ ways }) => ways)).toEqual([2, 2, 1, 1, 4, 1]);
    const published = [1.11045, 1.00697, 1.16813, 1.04627, 1.18749, 1.02608];
    for (const [i, { name, ipc }] of cores.entries()) {
      expect(Math.max(...programs.get(name).ipc) / ipc).toBeCloseTo(published[i], 2);
    }
  });

  it("is held to a bandwidth that the user gives", async (context) => {
    const free = await underUcp(context);
    const { cores } = await underUcp(context, { "memory.gbPerSecond": 5 });
    for (const [i, { ipc }] of cores.entries()) expect(ipc).toBeLessThan(free.cores[i].ipc);
  });

  it("gives the faster programs more when each runs at its own speed", async (context) => {
    const { cores } = await underUcp(context, { "plant.pace": "free" });
    expect(cores.map(({ ways }) => ways)).toEqual([3, 3, 1, 1, 2, 1]);
  });
});
