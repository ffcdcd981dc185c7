import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { policies } from "../../controllers/catalogue.js";
import { judgeCommand } from "../../hw/contract/legality.js";
import { enforcers } from "../../hw/enforcement/catalogue.js";
import { ROOT, readLog, sandbox } from "../support/cli.js";
import { sum } from "../support/machine.js";

const { path, json } = sandbox();

const MIX = [
  "loop:size=48KiB,stores=0.3,instructions=60k+uniform:size=8KiB,instructions=60k",
  "zipf:size=256KiB",
  "stream:stores=0.5",
].flatMap((workload) => ["--workload", workload]);
const SMALL = ["llc.size=64KiB", "l2.size=8KiB", "l1d.size=2KiB"].flatMap((s) => ["--set", s]);
const METHOD = ["--instructions", "200k", "--warmup", "30k", "--epoch", "20k"];

/** Every number under a value, by its dotted path. */
function numbers(value, prefix = "") {
  return Object.entries(value).flatMap(([key, part]) =>
    typeof part === "object" ? numbers(part, `${prefix}${key}.`) : [[prefix + key, part]],
  );
}

const cases = [
  ...policies.flatMap(({ id, hardware }) =>
    hardware.enforcement ? Object.keys(enforcers).map((name) => [id, name]) : [[id, "way-mask"]],
  ),
  [join(ROOT, "examples/patient-ucp.ts"), "quota-lru"],
];

describe.each(cases)("%s with the enforcement set to %s", (policy, enforcement) => {
  const args = [
    "run",
    ...MIX,
    ...SMALL,
    ...METHOD,
    "--policy",
    policy,
    "--set",
    `enforcement=${enforcement}`,
  ];

  beforeAll(() => {
    json([...args, "--log", "first.jsonl"]);
  });

  it("writes the same bytes twice, and ends its log with its result", () => {
    const result = json([...args, "--log", "second.jsonl"]);
    expect(readFileSync(path("second.jsonl")).equals(readFileSync(path("first.jsonl")))).toBe(true);
    expect(readLog(path("first.jsonl")).result).toEqual(result);
  });

  it("gives legal commands, each of which is in force in the next epoch", () => {
    const { header, epochs } = readLog(path("first.jsonl"));
    let ways = header.inputs.map(() => undefined);
    for (const [index, { commands, state }] of [header.initial, ...epochs].entries()) {
      expect(state).toMatch(/\w/);
      for (const command of commands) {
        expect(judgeCommand(command, header.machine)).toEqual({ command });
        if (command.type === "way-quotas") ways = command.ways;
      }
      if (epochs[index]) expect(epochs[index].cores.map((core) => core.ways)).toEqual(ways);
    }
  });

  it("has epochs that sum to the totals", () => {
    const { epochs, result } = readLog(path("first.jsonl"));
    const measured = epochs.filter(({ warmup }) => !warmup);
    expect(epochs.map(({ epoch }) => epoch)).toEqual([...epochs.keys()]);
    expect(measured).toHaveLength(result.epochs);
    expect(sum(measured.map(({ seconds }) => seconds))).toBeCloseTo(result.seconds, 12);
    for (const [core, { name, ipc, ways, mask, restarts, ...counts }] of result.cores.entries()) {
      const perEpoch = measured.map(({ cores }) => new Map(numbers(cores[core])));
      for (const [key, total] of numbers(counts)) {
        expect([key, sum(perEpoch.map((values) => values.get(key)))]).toEqual([key, total]);
      }
      expect(counts.instructions).toBe(200_000);
      expect(counts.l2.accesses).toBe(counts.l1i.misses + counts.l1d.misses);
      expect(counts.llc.accesses).toBe(counts.l2.misses);
    }
    expect(result.memory).toEqual({
      reads: sum(result.cores.map(({ llc }) => llc.misses)),
      writes: sum(result.cores.map(({ llc }) => llc.writebacks)),
    });
  });

  it("runs on the default machine with no settings, and explains itself", () => {
    const { cores } = json(["run", "--policy", policy, "--instructions", "50k"]);
    expect(cores.map(({ ipc }) => ipc > 0)).toEqual([true, true, true, true]);
    expect(json(["explain", policy]).summary).toMatch(/^[^\n]{10,}$/);
  });
});
