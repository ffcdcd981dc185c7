// What a reader does with a page: asks why, moves about, and saves figures for a paper.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, it } from "vitest";
import { stateColour } from "../../src/output/report/page/colours.js";
import { settled } from "../support/browser.js";
import { ROOT, sandbox } from "../support/cli.js";
import { perfCsv } from "../support/logs.js";
import { times } from "../support/machine.js";
import { tool } from "../support/needs.js";
import { chartOf, download, rowsOf, saved, visitor } from "../support/report-pages.js";

const { path, write, waykeeper, json } = sandbox();
const visit = visitor(path);
const MIX =
  "--workload btree --workload zipf --instructions 400k --epoch 20k --set llc.size=256KiB";

beforeAll(() => {
  json(`compare ${MIX} --policy lru,ucp,keeper,gcd-cmp-mcr,way-alloc-power --report page.html`);
});

const sectionOf = (page, name) => page.getByRole("region", { name, exact: true });
const epochIn = async (section) =>
  Number(await section.getByLabel("Epoch", { exact: true }).inputValue());

async function choose(section, epoch) {
  await section.getByLabel("Epoch", { exact: true }).fill(`${epoch}`);
  await section.page().keyboard.press("Enter");
}

/** Zooms to the third quarter of the time, and gives the epochs that are then in view. */
async function drag(page, section) {
  const over = chartOf(section, "IPC").locator(".u-over");
  await over.scrollIntoViewIfNeeded();
  const { x, y, width } = await over.boundingBox();
  await page.mouse.move(x + width / 2, y + 20);
  await page.mouse.down();
  await page.mouse.move(x + 0.75 * width, y + 20, { steps: 3 });
  await page.mouse.up();
  await settled(page);
  return epochsInView(page, section);
}

async function epochsInView(page, section) {
  const rows = parse(await saved(page, chartOf(section, "IPC"), "CSV"), { columns: true });
  return [...new Set(rows.map(({ epoch }) => Number(epoch)))];
}

describe("the epoch panel", () => {
  it("gives a reason, and the values behind it for every core", async (context) => {
    const page = await visit(context, "page.html");
    const [keeper, gcd] = ["keeper", "gcd-cmp-mcr"].map((name) => sectionOf(page, name));
    await choose(gcd, 0);
    expect(await gcd.locator(".reason").textContent()).toMatch(
      /L1D of btree goes from 64 sets × 8/,
    );
    expect((await rowsOf(gcd.locator(".signal table"))).map(([name]) => name)).toEqual([
      "btree",
      "zipf",
    ]);
    expect(await keeper.locator(".about").textContent()).toMatch(/^Keeps the lines/);
    for (const title of ["Rank of new lines", "Rank of lines not yet reused"]) {
      const rows = parse(await saved(page, chartOf(keeper, title), "CSV"), { columns: true });
      expect(new Set(rows.map(({ series }) => series))).toEqual(new Set(["btree", "zipf"]));
    }
    expect(await page.locator("main").textContent()).not.toMatch(/\[Array\]|\[Object\]|core ?\d/);
    expect(await page.locator("header th").allTextContents()).toEqual(
      expect.arrayContaining(["L1D ways moved", "LLC ways moved"]),
    );
  });
});

describe("a user's policy", () => {
  const ran = () => existsSync(path("ran"));
  const forget = () => rmSync(path("ran"), { force: true });

  beforeAll(() => {
    write(
      "mine.ts",
      `import { writeFileSync } from "node:fs";
      import { definePolicy, repartitioning, umonHits } from "waykeeper";
      writeFileSync(${JSON.stringify(path("ran"))}, "");
      export default definePolicy({
        id: "mine", summary: "Favours <b>one</b> core",
        hardware: { monitors: ["umon"], enforcement: "quota-lru" },
        signals: umonHits,
        statechart: ({ machine }) => repartitioning(machine, () => [12, 4]),
        explain: ({ context }) => "Core 0 gets " + context.setting[0] + ".",
      });`,
    );
    json(`run ${MIX} --policy mine.ts --log mine.jsonl`);
    const lines = readFileSync(path("mine.jsonl"), "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    write(
      "older.jsonl",
      lines.map(({ portrait, account, ...rest }) => `${JSON.stringify(rest)}\n`).join(""),
    );
    write("mine.yaml", "workload: [btree, zipf]\ninstructions: 50k\npolicy: ./mine.ts\n");
  });

  it.for([
    ["mine.jsonl", false],
    ["older.jsonl --policy mine.ts", true],
  ])("is drawn in full from %s", async ([args, runs], context) => {
    forget();
    expect(waykeeper(`report ${args} -o mine.html`)).toMatchObject({ status: 0, stderr: "" });
    expect(ran()).toBe(runs);
    const mine = sectionOf(await visit(context, "mine.html"), "mine");
    expect(await mine.textContent()).toMatch(
      /Favours <b>one<\/b> core.*btree gets 12\..*monitoring: epoch \/ allocate, publish/,
    );
    expect(await mine.locator(".signal svg path title").allTextContents()).toEqual([
      "btree",
      "zipf",
    ]);
  });

  it("never runs unasked, and replay says that it is about to", () => {
    forget();
    expect(waykeeper("report older.jsonl -o mine.html").status).toBe(0);
    expect(readFileSync(path("mine.html"), "utf8")).toContain("give --policy mine.ts");
    expect(waykeeper("report mine.yaml -o mine.html")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(
        /has to run the code in .*mine.ts. To allow that, give --policy/,
      ),
    });
    expect(ran()).toBe(false);
    expect(waykeeper("report mine.yaml --policy mine.ts -o mine.html").status).toBe(0);
    expect(waykeeper("replay mine.jsonl").stderr).toMatch(/^Running .\/mine.ts, the policy file/);
  });
});

describe("moving about", () => {
  it("stays within a dragged zoom, also after a core's name was pressed", async (context) => {
    const page = await visit(context, "page.html");
    const ucp = sectionOf(page, "ucp");
    const shown = await drag(page, ucp);
    const chosen = await epochIn(ucp);
    expect(shown[0]).toBeGreaterThan(10);
    expect(shown).toContain(chosen);
    await ucp.getByRole("button", { name: "zipf" }).click();
    await page.keyboard.press("ArrowRight");
    expect([await epochIn(ucp), await epochsInView(page, ucp)]).toEqual([chosen + 1, shown]);
    await page.keyboard.press("+");
    const closer = await epochsInView(page, ucp);
    expect(closer.length).toBeLessThan(shown.length);
    expect(shown).toEqual(expect.arrayContaining(closer));

    await chartOf(ucp, "IPC")
      .locator(".u-over")
      .dblclick({ position: { x: 15, y: 20 } });
    expect([await epochIn(ucp), (await epochsInView(page, ucp))[0]]).toEqual([chosen + 1, 0]);
  });

  it("says when a legend is of the epoch at the pointer", async (context) => {
    const page = await visit(context, "page.html");
    const chart = chartOf(sectionOf(page, "ucp"), "IPC");
    await chart.locator(".u-over").hover({ position: { x: 300, y: 20 } });
    await settled(page);
    expect(await chart.locator(".readout").textContent()).toMatch(/epoch \d+, at the pointer/);
    await page.keyboard.press("ArrowRight");
    expect(await chart.locator(".readout").textContent()).not.toMatch(/pointer/);
  });

  it("chooses a moment in every policy, and overlays them", async (context) => {
    const page = await visit(context, "page.html");
    await choose(sectionOf(page, "ucp"), 17);
    expect(await epochIn(sectionOf(page, "lru"))).toBe(17);
    await page.getByLabel("What to overlay").selectOption("LLC ways, zipf");
    const rows = parse(await saved(page, chartOf(page, "All policies"), "CSV"));
    expect(new Set(rows.slice(1).map(([policy]) => policy)).size).toBe(5);
    expect(rows.find(([policy]) => policy === "ucp").at(-1)).toBe("8");
  });

  it("keeps the time axis, the panel and all of the ranking in view at 700 pixels", async (context) => {
    const page = await visit(context, "page.html", { viewport: { width: 700, height: 800 } });
    const table = page.locator("header .scrolls").first();
    expect(await table.evaluate((own) => own.scrollWidth - own.clientWidth)).toBe(0);
    const keeper = sectionOf(page, "keeper");
    await chartOf(keeper, "IPC").evaluate((chart) => chart.scrollIntoView({ block: "center" }));
    for (const part of [".axis", ".reason"]) {
      const { y, height } = await keeper.locator(part).boundingBox();
      expect([y >= 0, y + height <= 801]).toEqual([true, true]);
    }
  });
});

describe("saved files", () => {
  it("have the highlight, the marks' key, the epoch and the transitions' counts", async (context) => {
    const page = await visit(context, "page.html");
    const ucp = sectionOf(page, "ucp");
    await choose(ucp, 9);
    const curves = await download(page, chartOf(ucp, "miss curves"), "SVG");
    expect(curves.name).toBe("ucp-LLC-curves-epoch-9.svg");
    expect(curves.text).toMatch(/ways that it had.*ways that it gets/);
    const lines = (await saved(page, chartOf(ucp, "Power"), "SVG")).match(/<path[^>]*"1.2"[^>]*>/g);
    expect(lines.map((line) => line.includes("dasharray"))).toEqual([false, true]);
    const [last] = parse(await saved(page, chartOf(ucp, "Statechart"), "CSV"), {
      columns: true,
    }).slice(-1);
    expect(Number(last.count)).toBe((await epochsInView(page, ucp)).length);

    await ucp.getByRole("button", { name: "zipf" }).click();
    const allocation = await saved(page, chartOf(ucp, "LLC allocation"), "SVG");
    expect([allocation.includes("#e69f00"), allocation.includes("#0072b2")]).toEqual([true, false]);
  });

  it("convert to PDF as vectors, with their text", async (context) => {
    const [convert, toText] = ["rsvg-convert", "pdftotext"].map((name) => tool(context, name));
    const page = await visit(context, "page.html");
    const policy = sectionOf(page, "way-alloc-power");
    const charts = [
      [chartOf(page, "Who gained"), /Speed against lru/],
      [chartOf(page, "All policies"), /gcd-cmp-mcr/],
      [chartOf(policy, "LLC allocation"), /btree/],
      [chartOf(policy, "miss curves"), /ways that it gets/],
      [chartOf(policy, "State"), /zipf/],
      [chartOf(policy, "Statechart"), /trading/],
    ];
    for (const [chart, text] of charts) {
      const pdf = execFileSync(convert, ["-f", "pdf"], { input: await saved(page, chart, "SVG") });
      expect(pdf.includes("/Subtype /Image")).toBe(false);
      expect(execFileSync(toText, ["-", "-"], { input: pdf, encoding: "utf8" })).toMatch(text);
    }
  });
});

describe("a page gives no wrong impression", () => {
  it("by ranking real machines' logs, unless it is told that they are of one mix", async (context) => {
    for (const name of ["a.csv", "b.csv"]) write(name, perfCsv());
    const headOf = async (flags) => {
      waykeeper(`report a.csv b.csv -o logs.html${flags}`);
      return (await visit(context, "logs.html")).locator("header").textContent();
    };
    expect(await headOf("")).toMatch(/^waykeepera.csv, b.csv.*not ranked.*--baseline a.csv/);
    expect(await headOf(" --baseline b.csv")).toMatch(/Weighted speedupvs b.csv/);
    expect(waykeeper("report a.csv -o logs.html --baseline c").stderr).toMatch(/here are: a.csv/);
  });

  it("by giving two states one colour", () => {
    expect(new Set(times(128, stateColour)).size).toBe(128);
  });

  it("by opening a counterexample far from its finding", async (context) => {
    waykeeper(["report", join(ROOT, "test/samples/v1/counterexample.yaml"), "-o", "found.html"]);
    const { stdout } = waykeeper(["run", join(ROOT, "test/samples/v1/counterexample.yaml")]);
    const [, first] = /^\s+epoch\b.*\n\s+(\d+)/m.exec(stdout);
    const page = await visit(context, "found.html");
    const section = page.locator("#run0");
    expect(await epochIn(section)).toBe(Number(first));
    expect((await epochsInView(page, section)).length).toBeLessThan(40);
  });

  it("by blanking one log for a core of another, or calling the memory's energy the whole", async (context) => {
    json(`run ${MIX} --log ours.jsonl`);
    write(
      "dram.csv",
      times(
        3,
        (i) =>
          `${i + 1}.0,${9e8 + i},,cycles,1000000000,100.00,,\n${i + 1}.0,${5e8 + i},,instructions,1000000000,100.00,,\n${i + 1}.0,2.5,Joules,power/energy-ram/,1000000000,100.00,,\n`,
      ).join(""),
    );
    waykeeper("report dram.csv -o dram.html");
    expect(await (await visit(context, "dram.html")).locator("header").textContent()).toMatch(
      /Memory energy/,
    );
    waykeeper("report ours.jsonl dram.csv -o both.html");
    const page = await visit(context, "both.html");
    const other = chartOf(sectionOf(page, "dram.csv"), "IPC");
    const before = await saved(page, other, "SVG");
    await sectionOf(page, "lru").getByRole("button", { name: "zipf" }).click();
    const withoutIds = (text) => text.replace(/clip\d+/g, "");
    expect(withoutIds(await saved(page, other, "SVG"))).toBe(withoutIds(before));
    expect(await page.locator("header").textContent()).toMatch(/J, memory only/);
  });

  it("by ignoring the sizes of a profile", async (context) => {
    const { programs } = json(
      "profile --workload zipf --instructions 200k --sizes 48KiB,1MiB --report p.html",
    );
    const page = await visit(context, "p.html");
    expect(await chartOf(page, "Miss curve").locator("svg").textContent()).toMatch(/48 KiB1 MiB/);
    const [{ instructions, curve }] = programs;
    expect(await rowsOf(page.locator("table"))).toEqual([
      ["zipf", ...curve.map(({ misses }) => ((1000 * misses) / instructions).toFixed(2))],
    ]);
  });
});
