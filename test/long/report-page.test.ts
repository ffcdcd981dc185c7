import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, it } from "vitest";
import { run } from "waykeeper";
import { settled } from "../support/browser.js";
import { ROOT, readLog, sandbox } from "../support/cli.js";
import { perfPlain } from "../support/logs.js";
import { sum, times } from "../support/machine.js";
import { chartOf, rowsOf, saved, visitor } from "../support/report-pages.js";

const { path, write, waykeeper, json } = sandbox();
const HOSTILE = "</script><i>x";
const MIX = [
  "--trace",
  "=1+1 <!--<i>.din",
  "--workload",
  "zipf:size=128KiB",
  "--set",
  "llc.size=64KiB",
  "--set",
  "l2=none",
  "--set",
  "umon.sets=all",
];
const METHOD = ["--instructions", "150k", "--warmup", "30k", "--epoch", "10k"];
const [BLUE, ORANGE] = [
  [0, 114, 178],
  [230, 159, 0],
];

const visit = visitor(path);
let [comparison, log] = [{}, {}];

beforeAll(() => {
  write(
    MIX[1],
    times(
      40_000,
      (i) =>
        `2 ${(4 * (i % 99)).toString(16)}\n0 ${(0x100000 + 64 * ((i * i) % 701)).toString(16)}\n`,
    ).join(""),
  );
  write("tmp/.keep", "");
  const env = { ...process.env, TMPDIR: path("tmp") };
  comparison = json(
    ["compare", ...MIX, ...METHOD, "--policy", "lru,ucp,pcp", "--report", "page.html"],
    { env },
  );
  json(["run", ...MIX, ...METHOD, "--policy", "ucp", "--log", "ucp.jsonl"]);
  log = readLog(path("ucp.jsonl"));
});

/** How many of a chart's pixels have each of these colours. */
function pixelsOf(chart, colours) {
  return chart.locator("canvas").evaluate((canvas, wanted) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return wanted.map(
      (colour) =>
        data.filter(
          (_, i) =>
            i % 4 === 0 &&
            data[i + 3] > 99 &&
            colour.every((value, at) => Math.abs(data[i + at] - value) < 6),
        ).length,
    );
  }, colours);
}

describe("the page of compare", () => {
  it("ranks the policies by its figures, draws every chart, and names its machine and command", async (context) => {
    const page = await visit(context, "page.html");
    const ranked = comparison.results.toSorted(
      (a, b) => b.metrics.weightedSpeedup - a.metrics.weightedSpeedup,
    );
    expect(
      (await rowsOf(page.locator("header table"))).map((cells) => [
        cells[0],
        cells[1],
        Number(cells.at(-1)),
      ]),
    ).toEqual(
      ranked.map(({ policy, metrics, control }) => [
        policy,
        metrics.weightedSpeedup.toFixed(3),
        control.waysMoved,
      ]),
    );
    const ucp = page.getByRole("region", { name: "ucp", exact: true });
    expect(await ucp.locator(".stack figcaption > b").allTextContents()).toEqual([
      "LLC allocation",
      "IPC",
      "LLC misses",
      "Memory traffic",
      "Active size",
      "Frequency",
      "Power",
      "State",
    ]);
    for (const title of ["IPC", "MPKI"])
      expect(Math.min(...(await pixelsOf(chartOf(ucp, title), [BLUE, ORANGE])))).toBeGreaterThan(
        50,
      );

    // Warm-up is pale, so the bands in full colour are as large as the ways after it.
    const areas = [0, 1].map((core) =>
      sum(
        log.epochs
          .filter(({ warmup }) => !warmup)
          .map(({ cores, seconds }) => cores[core].ways * seconds),
      ),
    );
    const [blue, orange] = await pixelsOf(chartOf(ucp, "LLC allocation"), [BLUE, ORANGE]);
    expect(blue / (blue + orange)).toBeCloseTo(areas[0] / sum(areas), 1);
    expect(await ucp.textContent()).toMatch(/warm-up\. ▼ marks an epoch.*monitoring100.0%/);
    expect(await page.locator("footer").textContent()).toMatch(
      /64 KiB 16-way.*a din trace.*waykeeper compare --trace '=1\+1 <!--<i>.din' --workload zipf:size=128KiB/,
    );
    expect(readdirSync(path("tmp"))).toEqual([".keep"]);
  });

  it("shows the log's values for an epoch that is chosen by mouse, by keys or by number", async (context) => {
    const page = await visit(context, "page.html");
    const ucp = page.getByRole("region", { name: "ucp", exact: true });
    const expectEpoch = async (number) => {
      const { cores, commands } = log.epochs[number];
      expect(await ucp.getByLabel("Epoch", { exact: true }).inputValue()).toBe(`${number}`);
      const counts = (core, of) =>
        (of(core) + (core.overrun ? of(core.overrun) : 0)).toLocaleString("en-US");
      expect(
        (await rowsOf(ucp.locator(".why table").first())).map((cells) => [
          cells[1],
          cells[4],
          cells[5],
        ]),
      ).toEqual(
        cores.map((core) => [
          counts(core, (each) => each.instructions),
          counts(core, (each) => each.llc.misses),
          `${core.ways}`,
        ]),
      );
      expect(await ucp.locator(".why dl").textContent()).toContain(
        `monitoring: epoch / allocate, publishCommandsLLC ways ${cores.map(({ name }, i) => `${name} ${commands[0].ways[i]}`).join(", ")}`,
      );
    };
    await ucp.getByLabel("Epoch", { exact: true }).fill("7");
    await page.keyboard.press("Enter");
    await expectEpoch(7);
    const rows = parse(await saved(page, chartOf(ucp, "miss curves"), "CSV"), {
      columns: true,
    }).filter(({ core }) => core === "zipf");
    // UCP halves its counts in each epoch, and splits the ways by what is left.
    const aged = log.epochs
      .slice(0, 8)
      .map(({ cores }) => cores[1].umon.hits)
      .reduce((old, fresh) => fresh.map((count, i) => count + (old[i] >> 1)));
    expect(rows.map(({ misses }) => Number(misses))).toEqual(
      aged.map((_, i) => sum(aged.slice(i + 1))),
    );
    expect(rows.findIndex(({ commanded }) => commanded === "1") + 1).toBe(
      log.epochs[7].commands[0].ways[1],
    );

    await ucp.locator(".stack").focus();
    for (const key of ["End", "ArrowLeft", "ArrowLeft"]) await page.keyboard.press(key);
    await expectEpoch(log.epochs.length - 3);

    const over = chartOf(ucp, "IPC").locator(".u-over");
    const marker = await ucp.locator(".chosen").first().boundingBox();
    await over.click({
      position: { x: marker.x - (await over.boundingBox()).x - marker.width / 2, y: 20 },
    });
    await expectEpoch(log.epochs.length - 4);
  });

  it("shares its cursor and zoom among all charts", async (context) => {
    const page = await visit(context, "page.html");
    const markers = () =>
      page
        .locator(".chosen")
        .evaluateAll((all) => all.map(({ style }) => style.left + style.width));
    const [whole, over] = [await markers(), page.locator(".u-over").first()];
    await over.hover({ position: { x: 10, y: 20 } });
    const { x, y } = await over.boundingBox();
    await page.mouse.down();
    await page.mouse.move(x + 400, y + 20, { steps: 3 });
    const cursors = await page
      .locator(".u-cursor-x")
      .evaluateAll((all) => all.map(({ style }) => style.transform));
    expect([cursors.length, new Set(cursors).size]).toEqual([26, 1]);
    await page.mouse.up();
    await settled(page);
    expect((await markers()).filter((place, i) => place === whole[i])).toEqual([]);
    await over.dblclick();
    await settled(page);
    expect((await markers()).at(-1)).toBe(whole.at(-1));
  });

  it("saves each chart as SVG that stands alone, and as CSV in which a name stays text", async (context) => {
    const page = await visit(context, "page.html", { colorScheme: "dark" });
    const ucp = page.getByRole("region", { name: "ucp", exact: true });
    for (const title of ["LLC allocation", "State", "Statechart"]) {
      const text = await saved(page, chartOf(ucp, title), "SVG");
      const root = await page.evaluate(
        (xml) =>
          new DOMParser().parseFromString(xml, "image/svg+xml").querySelector("parsererror, i")
            ?.tagName,
        text,
      );
      expect([root, /var\(|<image|#e8eaee/.test(text)]).toEqual([undefined, false]);
      expect(text).toMatch(title === "Statechart" ? /monitoring/ : /Time \(.s\)/);
    }
    const rows = parse(await saved(page, chartOf(ucp, "LLC allocation"), "CSV"), { columns: true });
    expect(rows.map(({ epoch, series, ways }) => [Number(epoch), series, Number(ways)])).toEqual(
      log.epochs.flatMap(({ epoch, cores }) =>
        cores.map(({ name, ways }) => [epoch, name.replace(/^=/, "'="), ways]),
      ),
    );
  });
});

describe("the page of report", () => {
  it("keeps names as text, and fits a narrow window with 32 cores", async (context) => {
    const cores = times(32, (i) => ({
      name: i === 0 ? HOSTILE : `program-with-a-long-name-${i}`,
      curves: { apki: 20 + i, llc: [20, 10, 5 + (i % 4)] },
    }));
    write(
      "odd.ts",
      `import { allocating, definePolicy } from "waykeeper";
      export default definePolicy({ id: ${JSON.stringify(HOSTILE)}, summary: "", statechart: () => allocating({ initial: 0, allocate: () => 0, commands: () => [] }) });`,
    );
    for (const [name, policy] of [
      ["odd", path("odd.ts")],
      ["ucp32", "ucp"],
    ]) {
      await run({
        cores,
        policy,
        set: { "llc.ways": 64, "llc.size": "8MiB" },
        instructions: "2M",
        log: path(name),
      });
    }
    expect(waykeeper("report odd ucp32 -o odd.html")).toMatchObject({
      status: 0,
      stdout: "",
      stderr: "",
    });
    const page = await visit(context, "odd.html", { viewport: { width: 360, height: 700 } });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    expect(await page.locator("i:not(:empty)").count()).toBe(0);
    expect(await page.locator("h2").allTextContents()).toContainEqual(
      expect.stringContaining(HOSTILE),
    );
    const colours = await page
      .locator("header .keys .swatch")
      .evaluateAll((all) => all.map(({ style }) => style.background));
    expect(new Set(colours).size).toBe(32);
  });

  it("serves a counterexample with its finding, beside a real machine's log", async (context) => {
    write("perf.txt", perfPlain().slice(0, -20));
    const { status, stderr } = waykeeper([
      "report",
      join(ROOT, "test/samples/v1/counterexample.yaml"),
      "perf.txt",
      "-o",
      "found.html",
    ]);
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/^waykeeper: warning: perf.txt was cut short[^\n]*\n$/),
    ]);
    const page = await visit(context, "found.html");
    expect(await page.locator(".finding").textContent()).toMatch(/delay fails: it cycles between/);
    const perf = page.getByRole("region", { name: "perf.txt" });
    expect((await rowsOf(perf.locator(".why table")))[0]).toEqual([
      "CPU0",
      "1,200,000,000",
      "1.200",
      "8,000,000",
      "2,000,000",
    ]);
  });

  it("marks arrivals and departures, and charts each core's knobs", async (context) => {
    const sequence = [{ idle: "50k" }, { workload: "stream", instructions: "20k" }];
    await run({
      cores: [{ workload: "loop" }, { sequence }],
      policy: "fixed:bandwidth=100,30",
      ...{ instructions: "200k", epoch: "20k", log: path("churn") },
    });
    waykeeper("report churn -o churn.html");
    const page = await visit(context, "churn.html");
    expect(await page.locator("body").textContent()).toMatch(/▲ marks.*■ marks/);
    const chart = chartOf(page, "Bandwidth");
    expect((await saved(page, chart, "SVG")).match(/stroke-dasharray="2 3"/g)).toHaveLength(2);
    const rows = parse(await saved(page, chart, "CSV"));
    expect(rows.slice(1, 3).map((row) => row.at(-1))).toEqual(["100", "30"]);
  });

  it("draws every policy's regret in one chart, from which a click goes to that epoch", async (context) => {
    const flags = ["--policy", "lru,ucp", "--regret", "--report", "regret.html"];
    const { results } = json(["compare", ...MIX, ...METHOD, ...flags]);
    const page = await visit(context, "regret.html");
    const chart = chartOf(page, "Cumulative regret");
    const rows = parse(await saved(page, chart, "CSV"), { columns: true });
    const last = rows.findLast(({ policy }) => policy === "lru");
    expect(Number(last.regret)).toBeCloseTo(results[0].metrics.regret, 3);

    const line = chart.locator("path", { hasText: /^lru$/ });
    const [x, y] = (await line.getAttribute("d")).split("L").at(-3).split(" ").map(Number);
    await chart.locator("svg").click({ position: { x, y } });
    const lru = page.getByRole("region", { name: "lru", exact: true });
    expect(await lru.locator("input").inputValue()).toBe(
      String(results[0].regret.overTime.at(-3)[2]),
    );
    expect(Math.abs((await lru.boundingBox()).y)).toBeLessThan(400);
  });

  it("has the same bytes each time", () => {
    const [first, second] = times(
      2,
      () => waykeeper("report ucp.jsonl -o again.html") && readFileSync(path("again.html"), "utf8"),
    );
    expect(first).toContain("waykeeper report ucp.jsonl -o again.html");
    expect(second === first).toBe(true);
  });

  it.each([
    ["report ucp.jsonl -o ucp.jsonl", /would overwrite an input/],
    ["compare --instructions 1G --report no/page.html", /cannot write no\/page.html: no such file/],
    ["report notes.txt -o never.html", /notes.txt is in no known log format/],
  ])("refuses %s", (args, message) => {
    write("notes.txt", "to do: nothing\n");
    expect(waykeeper(args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expect(existsSync(path("never.html"))).toBe(false);
  });
});
