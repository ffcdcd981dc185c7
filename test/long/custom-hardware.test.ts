import { readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, it } from "vitest";
import { ROOT, readLog, sandbox } from "../support/cli.js";

const { path, write, waykeeper, json } = sandbox();

const MIX =
  "--workload zipf:size=256KiB --workload stream --set l2.size=16KiB --set llc.size=64KiB --instructions 60k --epoch 20k";
const EXAMPLE = readFileSync(join(ROOT, "examples/dead-block.ts"), "utf8");

describe("the dead-block example", () => {
  let log: ReturnType<typeof readLog>;
  beforeAll(() => {
    write("dead.ts", EXAMPLE);
    json(`run ${MIX} --policy dead.ts --log dead.jsonl`);
    log = readLog(path("dead.jsonl"));
  });

  it("has under 80 lines, and lets the stream bypass", () => {
    expect(EXAMPLE.trimEnd().split("\n").length).toBeLessThan(80);
    expect(log.epochs.at(-1).configured.predictor.cores).toContain(1);
    expect(log.result.cores[1].llcEvents.bypasses).toBeGreaterThan(1000);
  });

  it("runs in compare and sweep, where its settings reach it alone", () => {
    const flags = `${MIX} --policy lru,dead.ts --set predictor.cores=1`;
    const { results } = json(`compare ${flags}`);
    expect(results[1].cores[0].llc.misses).toBeLessThan(results[0].cores[0].llc.misses);
    write(
      "sweep.yaml",
      "policy: [lru, ./dead.ts]\ncores: [workload: stream]\nsweep:\n  settings:\n    predictor.cores: [0, 1]\n",
    );
    const { status, stderr } = waykeeper("sweep sweep.yaml --out swept --instructions 20k");
    expect(status, stderr).toBe(0);
    expect(
      waykeeper(`compare ${MIX} --policy lru,dead.ts --set predictor.core=1`).stderr,
    ).toContain("Did you mean predictor.cores?");
  });

  it("is explained with its parts, and checked on the simulated machine", () => {
    expect(waykeeper("explain dead.ts").stdout).toMatch(
      /Its replacement predictor\n.*\n +predictor.cores +Those that/,
    );
    const { plant, properties } = json("check dead.ts --property legal,deterministic --runs 2");
    expect([plant, ...properties.map(({ holds }) => holds)]).toEqual(["machine", true, true]);
  });

  it("replays its own log, and finds an edit", () => {
    const { stdout, stderr } = waykeeper("replay dead.jsonl --json");
    expect(JSON.parse(stdout)).toMatchObject({ own: true, diverged: null });
    expect(stderr).toBe("Running ./dead.ts, the policy file that the log names.\n");
    write("edited.ts", EXAMPLE.replace("0.5 : 0.9", "2 : 2"));
    expect(waykeeper("replay dead.jsonl --policy edited.ts").status).toBe(1);
    json(`run ${MIX} --log plain.jsonl`);
    expect(waykeeper("replay plain.jsonl --policy dead.ts").stderr).toContain(
      "needs the monitor deaths of its own, which the log lacks",
    );
  });

  it("leaves a log that opens without its file", () => {
    renameSync(path("dead.ts"), path("gone.txt"));
    expect(json("replay dead.jsonl --policy ucp").epochs).toBe(log.epochs.length);

    const rows = parse(waykeeper("export dead.jsonl --as csv").stdout, { columns: true });
    expect(rows.map((row) => Number(row["deaths.unused"]))).toEqual(
      log.epochs.flatMap(({ cores }) => cores.map(({ deaths }) => deaths.unused)),
    );

    expect(waykeeper("report dead.jsonl -o page.html").status).toBe(0);
    const page = readFileSync(path("page.html"), "utf8");
    const first = log.epochs.slice(0, 3).map(({ cores }) => cores[1].deaths.evicted);
    expect(page).toMatch(
      new RegExp(`"title":"deaths.evicted".*?"label":"stream".*?"values":\\[${first}`),
    );
  });
});

describe("a fault names the user's file and line", () => {
  const PARTS = `import { defineMonitor, defineReplacement } from "waykeeper";
import * as z from "zod";

interface Unused {
  field: number;
}
export const wrongWay = defineReplacement({
  id: "wrong-way",
  summary: "",
  create: () => ({
    victim: (): number => 99,
  }),
});
export const throwing = defineReplacement({
  id: "throwing",
  summary: "",
  create: () => ({
    victim() {
      const table = undefined;
      return table.length;
    },
  }),
});
export const misread = defineMonitor({
  id: "misread",
  summary: "",
  reading: z.object({ hits: z.number() }),
  create: () => ({
    read: () => ({ hit: 1 }),
  }),
});
`;

  it.each([
    [
      "run",
      "replacement: parts.wrongWay",
      /wrong-way replacement chose an illegal victim in epoch \d+: it gave 99 .* \(at lib\/parts.ts:11\)/,
    ],
    [
      "compare",
      "replacement: parts.throwing",
      /throwing replacement threw in epoch \d+: Cannot read .* \(at lib\/parts.ts:20\)/,
    ],
    [
      "compare",
      "monitors: [parts.misread]",
      /the misread monitor .* in epoch 0: cores\[0\].misread.hits: .* \(at lib\/parts.ts:29\)/,
    ],
  ])("in %s, with %s", (command, hardware, message) => {
    write("lib/parts.ts", PARTS);
    write(
      "faulty.ts",
      `import { definePolicy } from "waykeeper";\nimport * as parts from "./lib/parts.ts";\n` +
        `export default definePolicy({ id: "faulty", summary: "", hardware: { ${hardware} } });`,
    );
    const { status, stdout, stderr } = waykeeper(`${command} ${MIX} --policy faulty.ts`);
    expect([status, stdout, stderr]).toEqual([1, "", expect.stringMatching(message)]);
  });
});

describe("a field that a command does not have", () => {
  const WARNING =
    'policy typo gave a resize command with the unknown field "cores", which is ignored. The nearest field is core.';
  beforeAll(() => {
    write(
      "typo.ts",
      `import { allocating, definePolicy } from "waykeeper";
      export default definePolicy({ id: "typo", summary: "", hardware: { resizable: ["l2"] },
        statechart: () => allocating({ initial: 0, allocate: () => 0,
          commands: () => [{ type: "resize", level: "l2", ways: 2, cores: [1] }] }) });`,
    );
  });

  it("is dropped as before, with one warning and a note", () => {
    const { status, stdout, stderr } = waykeeper(`run ${MIX} --policy typo.ts --json`);
    const { cores, notes } = JSON.parse(stdout);
    expect([status, stderr]).toEqual([0, `waykeeper: warning: ${WARNING}\n`]);
    expect([cores.map(({ active }) => active.l2.ways), notes]).toEqual([[2, 2], [WARNING]]);
  });

  it("gets one warning from check", () => {
    const { status, stderr } = waykeeper("check typo.ts --property legal,settles --runs 3");
    expect([status, stderr]).toEqual([0, `waykeeper: warning: ${WARNING}\n`]);
  });
});
