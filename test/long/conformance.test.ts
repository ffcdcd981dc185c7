import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { replay, run } from "waykeeper";
import { judgeCommand } from "../../hw/commands/legality.js";
import { ALLOCATION_KEYS } from "../../hw/contract/allocation.js";
import { CORE_KNOBS } from "../../hw/contract/core-knobs.js";
import { enforcers, takesWays } from "../../hw/enforcement/catalogue.js";
import { flatten } from "../../src/base/settings/settings.js";
import { plan } from "../../src/setup/plan.js";
import { explain } from "../../src/studies/explain/explanation.js";
import { ROOT, readLog, sandbox } from "../support/cli.js";
import { settingAfter, settingOf } from "../support/controller.js";
import { sum } from "../support/machine.js";
import { barriersFor, ONLINE } from "../support/policies.js";

const { path } = sandbox();

const MIX = [
  "loop:size=48KiB,stores=0.3,instructions=60k+uniform:size=8KiB,instructions=60k",
  "zipf:size=256KiB",
  "stream:stores=0.5",
].map((workload) => ({ workload }));
/** Idle at the start, then one program, then two, and then none for a while. */
const CHURN = [
  { sequence: [{ idle: "10k" }, MIX[1], { idle: "150k" }, MIX[2]] },
  { sequence: [{ idle: "14k" }, MIX[0]] },
];
const SMALL = { "llc.size": "64KiB", "l2.size": "8KiB", "l1d.size": "2KiB" };
const METHOD = { instructions: "120k", warmup: "20k", epoch: "8k" };

/** Every policy with its defaults, and the variants that take another path through the hardware. */
const NAMES = [
  ...ONLINE,
  "fixed:l1i=16x2,l1d=3,l2=4,5,6,llc=2,3,4,mhz=1400",
  "way-adaptable:level=l1i,l1d,l2,llc,bits=1",
  "way-alloc:metric=miss-rate",
  "gcd-cmp-mcr:grouping=vertical,llcPeriod=3,resetPeriod=12",
  "cache-power-budgeting:predictor=plru-way-counters,watts=8,minBoost=0.5",
  "cache-power-budgeting:perCore=true,watts=8,minBoost=0.5",
  "fixed:coreMhz=1000,2000,2400,bandwidth=100,25,10",
  "shadow-policy-switch:rule=wong-baer",
  "shadow-policy-switch:rule=ship",
  "rdm-sc:sampler=fs,longest=4096",
  "talus:array=set-associative",
  "marginal-gain-partition:columns=true",
  "set-classifier:mapping=modulo,stranded=reinsert,traffic=0.001,0.03",
  "energy-classifier:stranded=flush,traffic=0.001,0.03",
  "bank-aware:aggregation=cascade",
  "drowsy-cache:decoupled=true",
  "adaptive-block-pinning:atQuota=pop",
  "parties:resources=cache,frequency",
  join(ROOT, "examples/patient-ucp.ts"),
];

const allocators = [];
const cases = [];
for (const name of NAMES) {
  const set = barriersFor(name, 10_000);
  const cores = name.includes(":") || set.barriers ? MIX : MIX.slice(0, 1);
  const [{ machine }] = await plan({ cores, settings: flatten(set, () => "test"), options: [] }, [
    name,
  ]);
  if (
    machine.enforcement &&
    takesWays(machine.enforcement) &&
    !/^(kpart|lfoc|dunn|keeper-cat|parties)/.test(name)
  )
    allocators.push(name);
  cases.push([name, machine.enforcement ?? "way-mask"]);
}
const WAY_ENFORCERS = Object.keys(enforcers).filter(takesWays);
cases.push(...WAY_ENFORCERS.map((enforcement) => ["way-alloc-power", enforcement]));

/** A policy that refuses the core count must say so, and then gets one core. */
function runMix(options) {
  return run(options).catch((error) => {
    expect(error.message).toMatch(/cannot run: it is for one core.*Give one --workload/);
    return run({ ...options, cores: options.cores.slice(0, 1) });
  });
}

/** Every number under a value, by its dotted path. */
function numbers(value, prefix = "") {
  return Object.entries(value).flatMap(([key, part]) =>
    typeof part === "object" ? numbers(part, `${prefix}${key}.`) : [[prefix + key, part]],
  );
}

function expectSums(totals, perEpoch) {
  const values = perEpoch.map((each) => new Map(numbers(each)));
  for (const [key, total] of numbers(totals)) {
    expect(sum(values.map((each) => each.get(key))), key).toBeCloseTo(total, 12);
  }
}

describe.each(cases)("%s with the enforcement set to %s", (policy, enforcement) => {
  const set = { ...SMALL, enforcement, ...barriersFor(policy, 10_000) };
  const options = { cores: MIX, policy, set, ...METHOD };
  let log = {};

  beforeAll(async () => {
    await runMix({ ...options, log: path("first.jsonl") });
    log = readLog(path("first.jsonl"));
  });

  it("writes the same bytes twice, and ends its log with its result", async () => {
    const result = await runMix({ ...options, log: path("second.jsonl") });
    expect(readFileSync(path("second.jsonl")).equals(readFileSync(path("first.jsonl")))).toBe(true);
    expect(log.result).toEqual(result);
  });

  it("gives legal commands, each of which is in force in the next epoch", () => {
    const { header, epochs } = log;
    const given = [];
    for (const [index, { commands, state }] of [header.initial, ...epochs].entries()) {
      expect(state).toMatch(/\w/);
      for (const command of commands)
        expect(judgeCommand(command, header.machine)).toEqual({ command });
      given.push(...commands);
      if (!epochs[index]) continue;
      expect(settingOf(epochs[index])).toEqual(settingAfter(given, header.machine));
    }
  });

  it("replays to the same commands and states", async () => {
    const decisions = [];
    const report = await replay(path("first.jsonl"), {
      onDecision: (each) => decisions.push(each),
    });
    expect(report).toMatchObject({
      own: true,
      diverged: null,
      initial: log.header.initial,
      warnings: [],
    });
    expect(decisions).toEqual(
      log.epochs.map(({ epoch, state, commands }) => ({ epoch, state, commands })),
    );
  });

  it("has epochs that sum to the totals", () => {
    const { epochs, result } = log;
    const measured = epochs.filter(({ warmup }) => !warmup);
    expect(epochs.map(({ epoch }) => epoch)).toEqual([...epochs.keys()]);
    expect(measured).toHaveLength(result.epochs);
    const { watts, edp, running, ...energy } = result.energy;
    expectSums({ seconds: result.seconds, energy }, measured);
    expect(watts * result.seconds).toBeCloseTo(energy.joules, 12);
    for (const [i, { name, ipc, active, restarts, ...counts }] of result.cores.entries()) {
      for (const key of [...ALLOCATION_KEYS, ...CORE_KNOBS]) delete counts[key];
      expectSums(
        counts,
        measured.map(({ cores }) => cores[i]),
      );
      expect(counts.instructions).toBe(120_000);
      expect(counts.l2.accesses).toBe(counts.l1i.misses + counts.l1d.misses);
      expect(counts.llc.accesses).toBe(counts.l2.misses);
    }
    expect(result.memory).toEqual({
      reads: sum(
        result.cores.map(
          ({ llc, llcEvents: { falseEarlyMisses = 0, prefetchMisses = 0 } = {} }) =>
            llc.misses + falseEarlyMisses + prefetchMisses,
        ),
      ),
      writes: sum(result.cores.map(({ llc }) => llc.writebacks)),
    });
  });
});

it.each(allocators)("%s has its ways held by every enforcer of ways", async (policy) => {
  for (const enforcement of WAY_ENFORCERS) {
    const set = { ...SMALL, enforcement, ...barriersFor(policy, 4000) };
    const log = path("held.jsonl");
    await runMix({ cores: MIX, policy, set, instructions: "12k", epoch: "12k", log });
    const { header, epochs } = readLog(log);
    const given = [header.initial, ...epochs.slice(0, -1)].flatMap(({ commands }) => commands);
    expect(header.machine.enforcement).toBe(enforcement);
    expect(settingOf(epochs.at(-1))).toEqual(settingAfter(given, header.machine));
  }
});

describe.each(ONLINE)("%s", (policy) => {
  it.each([
    [undefined, "50k"],
    ["7", "600"],
    ["3 instructions", "300"],
    ["1 misses", "600"],
  ])("runs on the default machine with an epoch of %s", async (epoch, instructions) => {
    const set = barriersFor(policy, 100);
    const result = await runMix({ cores: MIX, policy, epoch, instructions, set });
    expect(result.cores.filter(({ ipc }) => !(ipc > 0))).toEqual([]);
    expect(numbers(result.energy).filter(([, value]) => !(value >= 0))).toEqual([]);
  });

  it("runs on a machine with no private caches, or says what to set", async () => {
    const outcome = await run({
      cores: MIX.slice(0, 1),
      policy,
      machine: "llc-only",
      epoch: "2k",
      instructions: "20k",
    })
      .then(({ epochs }) => `${epochs > 1}`)
      .catch(({ message }) => message);
    expect(outcome).toMatch(/^true$|Set l1d\.size|Give --workload unbalanced/);
  });

  it("gets through an arrival, a departure and a wholly idle machine", async () => {
    // A policy for threads needs all cores at its barriers, where no sequence can be.
    if (barriersFor(policy, 1).barriers)
      return expect(run({ cores: CHURN, policy })).rejects.toThrow(/balances two or more threads/);
    const samples = [];
    const result = await runMix({
      ...{ cores: CHURN, policy, set: SMALL, instructions: "8k", epoch: "4k" },
      onEpoch: ({ sample }) => samples.push(sample),
    });
    const lengths = result.cores.map(({ programs }) => programs?.map((each) => each.instructions));
    expect(lengths).toEqual([[8000, 8000], [8000]].slice(0, lengths.length));
    const isQuiet = ({ idle, instructions }) => idle && instructions === 0;
    expect(samples.filter((sample) => sample.cores.every(isQuiet)).length).toBeGreaterThan(5);
    expect(numbers(result).filter(([, value]) => Number.isNaN(value))).toEqual([]);
  });

  it("explains itself", async () => {
    const { summary } = await explain(policy, { settings: [], options: [] });
    expect(summary).toMatch(/^[^\n]{10,}$/);
  });
});
