// `npm run picture` makes the README's picture of a report.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findChromium, launch, open } from "../support/browser.js";
import { execute, waykeeper } from "./measure.js";

const folder = mkdtempSync(join(tmpdir(), "waykeeper-picture-"));
const file = join(folder, "report.html");
execute(
  waykeeper([
    "compare",
    "examples/phases.yaml",
    "--policy",
    "lru,static,ucp,keeper",
    "--report",
    file,
  ]),
);
const browser = await launch(findChromium());
// In a shorter window, the time axis would stick to the window's edge and cover a chart.
const viewport = { width: 1280, height: 3000 };
const { page } = await open(browser, file, { deviceScaleFactor: 1.25, viewport });
const { y, height } = await page.locator("#run0 figure").nth(1).boundingBox();
await page.screenshot({
  path: "docs/report.png",
  clip: { x: 0, y: 0, width: viewport.width, height: y + height + 4 },
});
await browser.close();
rmSync(folder, { recursive: true });
