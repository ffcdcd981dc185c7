import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { run } from "../../../src/index.js";
import { readExperiment } from "../../../src/setup/experiment-file.js";
import { fileSchemas } from "../../../src/setup/file-schemas.js";
import { plan } from "../../../src/setup/plan.js";
import { ROOT, sandbox } from "../../support/cli.js";

const { write } = sandbox();

const MACHINE =
  "line: 32\nl2: none\nllc:\n  ways: 8\n  writePolicy: write-through\nmemory.latencyNs: 64\n";
const EXPERIMENT = `workload: [loop:size=64KiB, stream]
policy: ucp:minWays=2
machine: default
set:
  policy.decay: 0.25
  core:
    rob: 64
instructions: 32k
`;
const CURVES = "bench,nr_ways,ipc,llcmpki\na,1,0.5,32\na,2,1,4\n";

const utf16 = (text) => Buffer.from(text, "utf16le");

describe.each(
  Object.entries({
    CRLF: (text) => text.replaceAll("\n", "\r\n"),
    "a byte-order mark": (text) => `\ufeff${text}`,
    "UTF-16": (text) => utf16(`\ufeff${text}`),
    "UTF-16, big-endian and unmarked": (text) => utf16(text).swap16(),
    "upper case": (text) => text.toUpperCase(),
    tabs: (text) => text.replaceAll("  ", "\t").replaceAll(": ", ":\t"),
    hexadecimal: (text) => text.replace(/\b(32|64)\b/g, (n) => `0x${Number(n).toString(16)}`),
    "blank lines and comments": (text) => Buffer.from(text.replaceAll("\n", "\n\n# é\n"), "latin1"),
    "a title": (text) => Buffer.from(`Étude of two programs\n=====\n${text}`, "latin1"),
    "no last newline": (text) => text.trimEnd(),
  }),
)("with %s", (_, change) => {
  const jobOf = async (content) => {
    const request = await readExperiment(write("e.yaml", content));
    const [{ policy, parameters, inputs, ...job }] = await plan(request, request.policies);
    const values = parameters.map(({ path, value }) => `${path}=${value}`);
    return { ...job, values, inputs: inputs.map(({ name, instructions }) => [name, instructions]) };
  };

  it("an experiment file plans the same job", async () => {
    expect(await jobOf(change(EXPERIMENT))).toEqual(await jobOf(EXPERIMENT));
  });

  it("a machine file describes the same machine", async () => {
    const on = (content) => jobOf(`policy: lru\nmachine: ${write("m.yaml", content)}`);
    expect(await on(change(MACHINE))).toEqual(await on(MACHINE));
  });

  it("a curve file gives the same result", async () => {
    const on = (content) =>
      run({ cores: [{ workload: "a" }], curves: write("c.csv", content), epochs: 1 });
    expect(await on(change(CURVES))).toEqual(await on(CURVES));
  });
});

describe("an experiment file is refused, and not read in part,", () => {
  it.each([
    ["instructions 5M\nworkload: loop\n", "line 1"],
    ["seed=5\nworkload: loop\n", "line 1"],
    ["seed: 1\nSEED: 2\n", "line 2: seed is set twice"],
  ])("for %j", async (text, message) => {
    await expect(readExperiment(write("bad.yaml", text))).rejects.toThrow(message);
  });
});

describe("the JSON Schemas", () => {
  const [isExperiment, isMachine] = fileSchemas.map(({ build }) =>
    new Ajv({ strictTypes: false }).compile(JSON.parse(JSON.stringify(build()))),
  );

  it("accept every example, stored sample and counterexample", () => {
    const files = ["examples", "test/samples", "test/counterexamples"].flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true })
        .filter((name) => name.endsWith(".yaml"))
        .map((name) => join(ROOT, folder, name)),
    );
    const refused = files.filter((file) => {
      const isValid = /(machine|server)\.yaml$/.test(file) ? isMachine : isExperiment;
      return !isValid(parse(readFileSync(file, "utf8")));
    });
    expect([files.length > 30, refused]).toEqual([true, []]);
    expect([isExperiment(parse(EXPERIMENT)), isMachine(parse(MACHINE))]).toEqual([true, true]);
  });

  it.each([
    "instrucions: 5",
    "instructions: many",
    "set: { llc.wyas: 8 }",
    "set: { llc: { ways: 0 } }",
    "machine: { llc: none }",
    "format: dim",
    "version: 2",
  ])("refuse %s", (text) => {
    expect(isExperiment(parse(text))).toBe(false);
  });
});
