import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";

export function findChromium() {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  return process.env.WAYKEEPER_CHROMIUM ?? onPath.find((path) => existsSync(path));
}

export async function launch(executablePath: string) {
  const { chromium } = await import("playwright-core");
  return chromium.launch({ executablePath, args: ["--disable-quic"] });
}

/** Waits until its charts are drawn. `problems` gathers console messages, errors and requests. */
export async function open(browser, file: string, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, ...options });
  const url = pathToFileURL(file).href;
  const problems = [];
  page.on("console", (message) => problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.url() === url || problems.push(request.url()));
  const startedAt = performance.now();
  await page.goto(url);
  await page.waitForFunction(() =>
    [...document.querySelectorAll(".drawing")].every((each) => each.firstChild),
  );
  await settled(page);
  return { page, problems, seconds: (performance.now() - startedAt) / 1000 };
}

export function settled(page) {
  return page.evaluate(
    () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
  );
}
