// Whatever is done to a sound input, its reader gives a value or an InputError, and soon.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { InputError } from "../../../src/base/errors.js";
import { parsedJson } from "../../../src/base/text/json.js";
import { run } from "../../../src/index.js";
import { formatNamed } from "../../../src/inputs/traces/catalogue.js";
import { columnsAdvice } from "../../../src/inputs/traces/formats/columns/guess.js";
import { answerIn } from "../../../src/loop/programs/protocol.js";
import { readCurves } from "../../../src/setup/curves-file.js";
import { readExperiment } from "../../../src/setup/experiment-file.js";
import { plan } from "../../../src/setup/plan.js";
import { readSimPoints } from "../../../src/studies/sweeps/simpoints.js";
import { ROOT, sandbox } from "../../support/cli.js";
import * as logs from "../../support/logs.js";
import { damage } from "../../support/trace-files.js";
import { read } from "../../support/traces.js";

const { write } = sandbox();
const sample = (name) => readFileSync(`${ROOT}/test/samples/v1/${name}`, "utf8");
const firstLines = (text, count) => `${text.split("\n").slice(0, count).join("\n")}\n`;

const ODD = [
  "",
  "0",
  "-1",
  "1e999",
  "NaN",
  "9".repeat(30),
  "null",
  "[]",
  "{}",
  '"x"',
  "true",
  "0x",
  "1.5",
  "\u00a0",
  "*a",
  "__proto__",
  "constructor",
];

/** Bytes at random seldom get past the first check, so words and lines are changed too. */
const mutation = fc.oneof(
  damage.map((spoil) => (text) => spoil(Buffer.from(text))),
  fc.tuple(fc.nat(), fc.constantFrom(...ODD)).map(([at, odd]) => (text) => {
    const parts = text.split(/([\w.]+)/);
    return parts.with(1 + 2 * (at % (parts.length >> 1)), odd).join("");
  }),
  fc.tuple(fc.nat(), fc.nat(), fc.boolean()).map(([from, to, isCopy]) => (text) => {
    const lines = text.split("\n");
    const [line] = isCopy ? [lines[from % lines.length]] : lines.splice(from % lines.length, 1);
    return lines.toSpliced(to % (lines.length + 1), 0, line).join("\n");
  }),
);

const NOTHING = { settings: [], options: [], cores: [{ workload: "loop" }, { workload: "zipf" }] };
const asLog = (path) => logs.inspected(path);
const asMachine = (machine) => plan({ ...NOTHING, machine }, ["lru"]);
const asExperiment = async (path) => plan(await readExperiment(path), ["ucp"]);
const textOf = (path) => readFileSync(path, "utf8");

const CHAMPSIM = {
  executable_name: "x",
  block_size: 64,
  ooo_cpu: [{ frequency: 2000, rob_size: 200, branch_predictor: "gshare", L2C: "mine" }],
  caches: [{ name: "mine", size: "256kB", ways: 4, prefetcher: ["next_line"] }],
  L1D: { log2_sets: 5, ways: 4, latency: 4 },
  LLC: { sets: 4096, ways: 12, replacement: "drrip" },
  physical_memory: { data_rate: 3200, channels: 1, banks: 8, tRP: 12 },
  virtual_memory: { num_levels: 5, randomization: 1 },
};

const INPUTS = [
  ["perf's text", logs.perfPlain(), asLog],
  ["perf's CSV", logs.perfCsv(), asLog],
  ["perf's JSON", logs.perfJson(), asLog],
  [
    "a table of perf's events",
    "time,cycles,instructions,cache-misses\n1,900,800,7\n2,910,820,9\n",
    asLog,
  ],
  ["pqos's text", logs.pqosText(), asLog],
  ["pqos's CSV", logs.pqosCsv(), asLog],
  ["pqos's XML", logs.pqosXml(), asLog],
  ["PCM's CSV", logs.pcm(), asLog],
  ["gem5's statistics", logs.gem5(), asLog],
  ["a log in CSV", logs.plainCsv(), asLog],
  ["our log", firstLines(sample("churn.jsonl"), 4), asLog],
  ["our log of a user's hardware", firstLines(sample("custom-hardware.jsonl"), 4), asLog],
  ["a log of decisions", sample("decisions.jsonl"), asLog],
  [
    "--group",
    "a=0\nb=1",
    (path) =>
      logs.inspected(write("log", logs.perfCsv()), {
        groups: Object.fromEntries(
          textOf(path)
            .split("\n")
            .map((line) => [line[0], line.slice(2)]),
        ),
      }),
  ],
  ["a machine file", sample("machine.yaml"), asMachine],
  ["ChampSim's configuration", JSON.stringify(CHAMPSIM, null, 1), asMachine],
  ["an experiment with sequences", sample("churn.yaml"), asExperiment],
  ["an experiment with threads", sample("threads.yaml"), asExperiment],
  ["an experiment on curves", sample("curves.yaml"), asExperiment],
  ["measured curves", sample("measured-curves.csv"), (path) => readCurves(path, NOTHING)],
  [
    "SimPoint's intervals",
    "3 0\n17 2\n",
    (path) => readSimPoints(path, write("w", "0.4 0\n6e-1 2\n")),
  ],
  ["DPC-3's weights", "0.4\n0.6\n", (path) => readSimPoints(write("p", "3\n17\n"), path)],
  [
    "a list of columns",
    "#,kind,address,-,work=2,decimal",
    (path) => formatNamed(`columns:${textOf(path)}`).parser("t", Buffer.from("# 2 64 x\n")),
  ],
  ["a trace of any layout", "0 r 7fe40\n1 w 7fe80\n0 r 7fec0\n", (path) => read(path)],
  [
    "a guess at columns",
    "5;L;0x7fe40;8\n9;S;0x7fe80;4\n",
    (path) => columnsAdvice(readFileSync(path)),
  ],
  [
    "a program's answer",
    '{"commands":[{"type":"way-quotas","ways":[1,2]}],"state":"a","values":{"b":1}}',
    (path) => answerIn(parsedJson(textOf(path))),
  ],
];

it.each(INPUTS)("%s is read or refused, whatever its damage", async (_, text, reader) => {
  await reader(write("input", text));
  await fc.assert(
    fc.asyncProperty(mutation, async (mutate) => {
      const damaged = mutate(text);
      try {
        await reader(write("input", damaged));
      } catch (error) {
        if (!(error instanceof InputError))
          throw new Error(`${error.stack} on ${String(damaged).slice(0, 400)}`);
        expect(error.message).not.toMatch(/\[object |Cannot read prop|is not a function/);
      }
    }),
    { numRuns: 40 },
  );
});

it("a filtered trace is run or refused, whatever its damage", async () => {
  const bytes = readFileSync(`${ROOT}/test/samples/v1/trace.wkf`);
  const runOn = (content) => run({ cores: [{ trace: write("input", content) }] });
  const sound = await runOn(bytes);
  await fc.assert(
    fc.asyncProperty(damage, async (spoil) => {
      const ended = await runOn(spoil(bytes)).catch((error) => error);
      if (!(ended instanceof InputError)) expect(ended).toEqual(sound);
    }),
    { numRuns: 40 },
  );
});
