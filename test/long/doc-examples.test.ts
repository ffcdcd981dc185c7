import { spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { BIN, ROOT, sandbox } from "../support/cli.js";
import { tool } from "../support/needs.js";
import { pages, textOf } from "../support/pages.js";

const blocksOf = (page) => [...textOf(page).matchAll(/^```(\w+)\n(.*?)^```/gms)];

describe.each(pages.filter((page) => blocksOf(page).some(([, language]) => language === "sh")))(
  "the examples of %s",
  (page) => {
    const { folder, path, write } = sandbox();

    it("run as they are written, but for a tenth of their millions of instructions", (context) => {
      // A check that finds what the page says it finds ends with status 1.
      const script = '#!/bin/sh\n"$NODE" "$BIN" "$@" || [ "$? $1" = "1 check" ]\n';
      chmodSync(write("bin/waykeeper", script), 0o755);
      mkdirSync(path("node_modules"));
      symlinkSync(ROOT, path("node_modules/waykeeper"));
      symlinkSync(join(ROOT, "node_modules/rxjs"), path("node_modules/rxjs"));
      symlinkSync(join(ROOT, "examples"), path("examples"));
      const env = {
        ...process.env,
        NODE: process.execPath,
        BIN,
        PATH: `${path("bin")}:${process.env.PATH}`,
      };
      for (const [, language, text] of blocksOf(page)) {
        const body = text.replace(/(instructions:? "?\d+)M/g, (_, start) => `${start}00k`);
        // A block that starts with a file's name in a comment is that file.
        const file = /^(?:#|\/\/) (\S+\.\w+)\n/.exec(body)?.[1];
        if (file) write(file, body);
        // The lines for npm are what CI itself runs.
        if (language !== "sh" || /^npm /m.test(body)) continue;
        if (body.includes("waykeeper record")) tool(context, "valgrind");
        if (body.includes(".py")) tool(context, "python3");
        const { status, stderr } = spawnSync("sh", ["-ec", body], {
          cwd: folder,
          env,
          encoding: "utf8",
        });
        const warnings = stderr.replace(
          /^(waykeeper: search \S+ takes at most|\w+\.wk[tf]:|\d+ runs,|Running \S+, the policy) .*\n/gm,
          "",
        );
        expect({ body, status, warnings }).toEqual({ body, status: 0, warnings: "" });
      }
    }, 400_000);
  },
);
