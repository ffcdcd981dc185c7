// Builds the command: one bundle, its bytecode, and a small file for each thread that loads them.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const LEAST_NODE = JSON.parse(readFileSync("package.json", "utf8")).engines.node.slice(2);

/** An older Node may not even parse the rest, so this comes before any import. */
const COMMAND = `#!/usr/bin/env node
const { node } = process.versions;
const [[major, minor], least] = [node.split("."), [${LEAST_NODE.split(".")}]];
if ((major - least[0] || minor - least[1]) < 0) {
  console.error("waykeeper: this is Node " + node + ", and waykeeper needs ${LEAST_NODE} or later");
  process.exitCode = 2;
} else import("./load.js").then(({ load }) => load("waykeeper"));
`;

const STARTERS = {
  waykeeper: COMMAND,
  worker: 'import { load } from "./load.js";\nexport default (await load("worker")).default;\n',
  read: 'import { load } from "./load.js";\nawait load("read");\n',
};

/** The functions that these call are those whose bytecode is saved. */
const USUAL_COMMANDS = [
  "run --workload real-jq --workload zipf --policy ucp --epoch 5k --instructions 20k",
  "compare --workload loop --policy lru --instructions 1k --json",
];

export async function buildCommand(common) {
  await Promise.all([
    // It carries the parts of rxjs, xstate and zod that it uses, which load several times as fast.
    build({
      ...common,
      entryPoints: ["src/cli/start/entries.ts"],
      outfile: "dist/cli/bundle.cjs",
      format: "cjs",
      banner: { js: "(function (module, require, bundleUrl) {" },
      footer: { js: "})" },
      define: { ...common.define, "import.meta.url": "bundleUrl" },
      // A script cannot import, so these packages are required.
      supported: { "dynamic-import": false },
      external: ["jiti", "piscina", "yaml"],
      conditions: ["module"],
      mainFields: ["module", "main"],
      alias: { rxjs: "./node_modules/rxjs/dist/esm/index.js" },
    }),
    build({
      ...common,
      entryPoints: {
        load: "src/cli/start/load.ts",
        decode: "src/inputs/traces/containers/decoders/decode.ts",
        watchdog: "src/cli/watchdog/thread.ts",
      },
      outdir: "dist/cli",
      splitting: true,
      packages: "external",
    }),
  ]);
  for (const [name, text] of Object.entries(STARTERS))
    writeFileSync(`dist/cli/${name}.js`, text, { mode: 0o755 });
}

export function saveBytecode() {
  writeFileSync("dist/cli/bundle.bytecode", "");
  const code = `import("./dist/cli/load.js").then(({ load, saveBytecode }) => {
    process.on("exit", saveBytecode);
    load("waykeeper");
  })`;
  // Each run starts from the bytecode of those before it, and adds its own.
  for (const command of USUAL_COMMANDS)
    execFileSync(process.execPath, ["--eval", code, ...command.split(" ")]);
}
