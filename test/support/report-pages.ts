import { readFileSync } from "node:fs";
import type { Browser } from "playwright-core";
import { afterAll, expect } from "vitest";
import { launch, open } from "./browser.js";
import { chromium } from "./needs.js";

/** Opens pages in one browser. Each is also held to having no console message, error or request. */
export function visitor(path) {
  let browser: Browser | undefined;
  afterAll(() => browser?.close());
  return async (context, name, options?) => {
    browser ??= await launch(chromium(context));
    const { page, problems } = await open(browser, path(name), options);
    context.onTestFinished(async () => {
      await page.close();
      expect(problems).toEqual([]);
    });
    return page;
  };
}

export const rowsOf = (table) =>
  table
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map(({ cells }) => [...cells].map((cell) => cell.textContent)));

export const chartOf = (section, title) =>
  section.locator(`figure:has(> figcaption :text-matches("${title}"))`).first();

export async function download(page, chart, kind) {
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    chart.getByText(kind, { exact: true }).click(),
  ]);
  return { name: file.suggestedFilename(), text: readFileSync(await file.path(), "utf8") };
}

export const saved = async (page, chart, kind) => (await download(page, chart, kind)).text;
