// Catalogues and parts add their ids and settings to the contract by declaration merging. A user's compiler
// sees that only in files that something imports, so each entry point's declarations import them all.
import { appendFileSync, readdirSync, readFileSync } from "node:fs";

const HW = "dist/types/hw";

const merging = readdirSync(HW, { recursive: true })
  .filter(
    (name) =>
      name.endsWith(".d.ts") && readFileSync(`${HW}/${name}`, "utf8").includes("declare module"),
  )
  .map((name) => `import "../hw/${name.replaceAll("\\", "/").replace(/\.d\.ts$/, ".js")}";\n`);

for (const entry of ["index", "testing"])
  appendFileSync(`dist/types/src/${entry}.d.ts`, merging.sort().join(""));
