import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { fileSchemas } from "../src/setup/file-schemas.js";
import { ROOT } from "./support/cli.js";
import { anchorOf, pages, textOf } from "./support/pages.js";
import { reference } from "./support/reference.js";

describe("the docs", () => {
  it("link only to files that exist", () => {
    const links = pages.flatMap((page) =>
      [...textOf(page).matchAll(/\]\(([^)#:]+)[)#]/g)].map(([, to]) => join(dirname(page), to)),
    );
    expect(links.filter((link) => !existsSync(join(ROOT, link)))).toEqual([]);
  });

  it("link only to headings that exist", () => {
    const anchors = (page) =>
      [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) => anchorOf(title));
    const broken = pages.flatMap((page) =>
      [...textOf(page).matchAll(/\]\(([^)#:]*)#([^)]+)\)/g)]
        .filter(([, to, anchor]) => !anchors(to ? join(dirname(page), to) : page).includes(anchor))
        .map(([link]) => `${page}: ${link}`),
    );
    expect(broken).toEqual([]);
  });

  it("have a reference that is derived from the code", async () => {
    await expect(await reference()).toMatchFileSnapshot("../docs/reference.md");
  });

  it.each(fileSchemas)("have the JSON Schema of $id files", async ({ id, build }) => {
    const text = `${JSON.stringify(build(), null, 2)}\n`;
    await expect(text).toMatchFileSnapshot(`../docs/schemas/${id}.schema.json`);
  });
});
