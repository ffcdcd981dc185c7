import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  allocating,
  defineMonitor,
  definePolicy,
  definePrefetcher,
  defineReplacement,
  run,
} from "waykeeper";
import * as z from "zod";
import { sandbox } from "../support/cli.js";
import { sum } from "../support/machine.js";
import { mySrrip } from "../support/srrip.js";

const { write } = sandbox();

const SMALL = { "l1d.size": "4KiB", "l2.size": "8KiB", "llc.size": "64KiB" };
const MIX = ["zipf:size=256KiB", "sort:size=128KiB", "stream"].map((workload) => ({ workload }));

/** It gives these commands before the first epoch, and those of `later[n]` after epoch n. */
function policyWith(hardware, first = [], later = {}) {
  return definePolicy({
    id: "mine",
    summary: "",
    hardware,
    statechart: () =>
      allocating({
        initial: first,
        allocate: ({ epoch }) => later[epoch] ?? [],
        commands: (commands) => commands,
      }),
  });
}

async function simulate(policy, options = {}) {
  const samples = [];
  const result = await run({
    cores: MIX,
    instructions: 40_000,
    epoch: 20_000,
    ...options,
    set: { ...SMALL, ...options.set },
    policy,
    onEpoch: ({ sample, seen }) => samples.push(seen ?? sample),
  });
  return { ...result, samples };
}

const countsOf = ({ cores }) => cores.map(({ llcEvents, ...core }) => core);
const replacing = (methods, more = {}) =>
  defineReplacement({ id: "own", summary: "", create: () => methods, ...more });

const myLru = defineReplacement({
  id: "my-lru",
  summary: "",
  create({ sets, ways }) {
    const stamps = new Float64Array(sets * ways);
    let now = 0;
    const use = ({ set, way }) => {
      stamps[set * ways + way] = ++now;
    };
    return {
      hit: use,
      fill: use,
      // It sorts the list in place, which must not reach the enforcer's own.
      victim: ({ set }, among) =>
        among.sort((a, b) => stamps[set * ways + a] - stamps[set * ways + b])[0],
    };
  },
});

describe("a user's replacement policy", () => {
  const quotas = { type: "way-quotas", ways: [9, 5, 2] };
  const PARTITIONS = [
    [{}, []],
    [{ enforcement: "quota-lru" }, [quotas]],
    [{ enforcement: "way-mask" }, [{ type: "way-masks", masks: ["0xfff0", "0xff", "0x3"] }]],
    [{ enforcement: "way-mask", resizable: ["llc"] }, [{ ...quotas, ways: [4, 3, 2], gate: true }]],
  ];

  it("gives the counts of the built-in one that it copies, under any partition", async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(["srrip", mySrrip], ["lru", myLru]),
        fc.constantFrom(...PARTITIONS),
        fc.constantFrom("non-inclusive", "inclusive"),
        fc.nat(1000),
        async (pair, [hardware, commands], inclusion, seed) => {
          const results = [];
          for (const replacement of pair) {
            const policy = policyWith({ ...hardware, replacement }, commands);
            results.push(await simulate(policy, { seed, set: { "llc.inclusion": inclusion } }));
          }
          expect(countsOf(results[1])).toEqual(countsOf(results[0]));
          expect(sum(results[0].cores.map(({ llc }) => llc.writebacks))).toBeGreaterThan(0);
        },
      ),
      { numRuns: 12 },
    );
  });

  it("keeps the first lines of a loop by bypassing the rest", async () => {
    const lines = Array.from({ length: 6 * 10 }, (_, i) => `0 ${((i % 6) * 64).toString(16)}`);
    const { cores } = await run({
      cores: [{ trace: write("loop.din", `${lines.join("\n")}\n`) }],
      machine: "llc-only",
      set: { "llc.size": 256, "llc.ways": 4 },
      policy: policyWith({ replacement: replacing({ victim: () => -1 }) }),
    });
    // Four cold misses, and two in each of the ten passes.
    expect([cores[0].llc.misses, cores[0].llcEvents.bypasses]).toEqual([24, 20]);
  });

  it("may take a built-in one's id", async () => {
    const own = replacing({ victim: () => -1 }, { id: "srrip" });
    const { cores } = await simulate(policyWith({ replacement: own }));
    expect(cores[2].llcEvents.bypasses).toBeGreaterThan(0);
  });

  it("draws random numbers by the run's seed", async () => {
    const replacement = defineReplacement({
      id: "own",
      summary: "",
      create: ({ random }) => ({
        victim: (_, among) => among[Math.floor(random() * among.length)],
      }),
    });
    const cores = [{ workload: "loop:size=96KiB" }];
    const missesAt = async (seed) =>
      (await simulate(policyWith({ replacement }), { cores, seed })).cores[0].llc.misses;
    expect(await missesAt(1)).toBe(await missesAt(1));
    expect(await missesAt(1)).not.toBe(await missesAt(2));
  });
});

const tally = defineMonitor({
  id: "tally",
  summary: "",
  reading: z.object({ accesses: z.int(), misses: z.int(), lines: z.int(), share: z.number() }),
  create({ cores }) {
    const counts = Array.from({ length: cores }, () => ({
      accesses: 0,
      misses: 0,
      lines: 0,
      share: 0.25,
    }));
    return {
      access({ core, isHit, isDemand }) {
        counts[core].accesses += Number(isDemand);
        counts[core].misses += Number(isDemand && !isHit);
      },
      fill: ({ core }) => counts[core].lines++,
      evict: ({ core }) => counts[core].lines--,
      read(core) {
        const reading = { ...counts[core] };
        Object.assign(counts[core], { accesses: 0, misses: 0 });
        return reading;
      },
    };
  },
});

/** A monitor that notes these fields of every event. */
function recorder(events, fields, needsPcs = false) {
  const note = (name) => (access) => events.push([name, ...fields.map((field) => access[field])]);
  return defineMonitor({
    id: "recorder",
    summary: "",
    needsPcs,
    reading: z.number(),
    create: () => ({
      access: note("access"),
      fill: note("fill"),
      evict: note("evict"),
      read: () => 0,
    }),
  });
}

describe("a user's monitor", () => {
  it.each([{}, { "llc.array": "zcache" }, { "llc.inclusion": "inclusive" }])(
    "counts in each epoch what the LLC does, with %o",
    async (set) => {
      const { samples } = await simulate(policyWith({ monitors: [tally] }), { set });
      expect(samples.length).toBeGreaterThan(3);
      for (const core of samples.flatMap(({ cores }) => cores)) {
        const { accesses, misses } = core.llc;
        expect(core.tally).toEqual({ accesses, misses, lines: core.occupancy.lines, share: 0.25 });
      }
    },
  );

  it("sees each event with its place, its type and its whole address", async () => {
    const events = [];
    await run({
      cores: [{ trace: write("high.din", "0 1047\n1 1040\n0 ffff800000000040\n") }],
      machine: "llc-only",
      set: { "llc.size": 128, "llc.ways": 1 },
      policy: policyWith({
        monitors: [recorder(events, ["set", "way", "isHit", "type", "line", "address"])],
      }),
    });
    const high = [1 - 2 ** 41, 0xffff800000000040n];
    expect(events.slice(0, 6)).toEqual([
      ["access", 1, -1, false, "load", 0x41, 0x1040n],
      ["fill", 1, 0, false, "load", 0x41, 0x1040n],
      ["access", 1, 0, true, "store", 0x41, 0x1040n],
      ["access", 1, -1, false, "load", ...high],
      ["evict", 1, 0, false, "eviction", 0x41, 0x1040n],
      ["fill", 1, 0, false, "load", ...high],
    ]);
  });

  it("sees the instruction of a load", async () => {
    const events = [];
    const trace = write("pcs.lackey", "I  00400010,4\nI  00400014,4\n L 00009000,8\n");
    await run({
      cores: [{ trace }],
      policy: policyWith({ monitors: [recorder(events, ["type", "pc"], true)] }),
    });
    expect(events).toContainEqual(["access", "load", 0x400014]);
  });

  it("is made anew, with its present settings, when the LLC gets another set count", async () => {
    const made = [];
    const monitor = defineMonitor({
      id: "shape",
      summary: "",
      settings: z.object({ level: z.int().default(1) }),
      reading: z.number(),
      create({ sets, settings }) {
        made.push([sets, settings.level]);
        return { read: () => sets, configure() {} };
      },
    });
    const later = {
      0: [
        { type: "configure", id: "shape", settings: { level: 2 } },
        { type: "resize", level: "llc", ways: 16, sets: 16 },
      ],
    };
    const { samples } = await simulate(
      policyWith({ monitors: [monitor], resizable: ["llc"] }, [], later),
    );
    expect(made).toEqual([
      [64, 1],
      [16, 2],
    ]);
    expect(samples.slice(0, 2).map(({ cores }) => cores[0].shape)).toEqual([64, 16]);
  });

  it("is shaken by noise and faults, keeps its fractions, and is never missing", async () => {
    const policy = policyWith({ monitors: [tally] });
    const set = { "plant.noise": 0.1, "plant.faults": ["zero:monitors@1", "missing:monitors@2"] };
    const [noisy, zero, missing] = (await simulate(policy, { set })).samples.map(
      ({ cores }) => cores[0],
    );
    expect(noisy.tally.share).not.toBe(0.25);
    expect(Math.abs(noisy.tally.share - 0.25)).toBeLessThanOrEqual(0.025);
    expect(zero.tally).toEqual({ accesses: 0, misses: 0, lines: 0, share: 0 });
    expect([missing.umon, missing.tally.lines > 0]).toEqual([undefined, true]);
  });
});

describe("a user's prefetcher", () => {
  const cores = [];
  const nextLine = definePrefetcher({
    id: "ahead",
    summary: "",
    create: () => ({
      access({ core }, prefetch) {
        cores[core] = core;
        prefetch(1);
      },
    }),
  });

  it.each(["l2", "llc"])("gives the counts of next-line at the %s", async (level) => {
    cores.length = 0;
    const own = await simulate(
      policyWith({ prefetcher: level === "llc" ? nextLine : { l2: nextLine } }),
    );
    const builtIn = await simulate("lru", { set: { [`${level}.prefetcher`]: "next-line" } });
    expect(own.cores).toEqual(builtIn.cores);
    expect(own.cores[2].prefetches[level].useful).toBeGreaterThan(1000);
    expect(cores).toEqual([0, 1, 2]);
  });
});

describe("configure", () => {
  const seen = [];
  const steered = replacing(
    { victim: (_, among) => among[0], configure: (settings) => seen.push(settings) },
    { settings: z.object({ depth: z.int().max(8).default(1), eager: z.boolean().default(false) }) },
  );
  const configure = (settings, id = "own") => ({ type: "configure", id, settings });

  it("changes the settings that it names, from the next epoch on, and counts as a reconfiguration", async () => {
    const later = {
      0: [configure({ eager: true })],
      1: [configure({ depth: 5 })],
      2: [configure({ depth: 5 })],
    };
    const { samples, control } = await simulate(policyWith({ replacement: steered }, [], later), {
      set: { "own.depth": "3" },
    });
    const expected = [
      [3, false],
      [3, true],
      [5, true],
      [5, true],
    ].map(([depth, eager]) => ({ depth, eager }));
    expect(samples.slice(0, 4).map(({ configured }) => configured.own)).toEqual(expected);
    expect(seen).toEqual(expected.slice(1));
    expect(control.reconfigurations).toBe(2);
  });

  it.each([
    [
      configure({}, "other"),
      'id is the text "other", but must name a part that the policy\'s hardware brings: own',
    ],
    [configure({ depht: 2 }), "own has no setting depht, only depth, eager"],
    [configure({ depth: 9 }), "settings.depth: Too big"],
    [configure({ depth: Number.NaN }), "settings.depth is NaN, but must be plain JSON"],
    [configure(3), "settings is 3, but must be an object"],
  ])("%j is illegal", async (command, reason) => {
    await expect(simulate(policyWith({ replacement: steered }, [command]))).rejects.toThrow(reason);
  });
});

describe("a part at fault ends the run", () => {
  const reading = (schema, value) => ({
    monitors: [
      defineMonitor({
        id: "own",
        summary: "",
        reading: schema,
        create: () => ({ read: () => value }),
      }),
    ],
  });
  const prefetching = (distance) => ({
    prefetcher: definePrefetcher({
      id: "own",
      summary: "",
      create: () => ({ access: (_, ask) => ask(distance) }),
    }),
  });
  const field = ["p", "c"].join("");

  it.each([
    [
      { replacement: replacing({ victim: () => 16 }) },
      /own replacement chose an illegal victim in epoch \d+: it gave 16 in set \d+/,
    ],
    [{ replacement: replacing({ victim() {} }) }, /it gave undefined/],
    [{ replacement: replacing({ victim: () => "1" }) }, /it gave the text "1"/],
    [
      { replacement: replacing({}) },
      /before the first epoch: create must give an object whose victim is a function/,
    ],
    [
      { replacement: replacing({ victim: (access) => access[field] }) },
      /give its definition needsPcs: true/,
    ],
    [
      reading(z.object({ n: z.int() }), { n: 0.5 }),
      /the own monitor gave a reading that breaks its schema in epoch 0: cores\[0\].own.n/,
    ],
    [
      reading(z.unknown(), { n: new Map() }),
      /that a log cannot hold in epoch 0: cores\[0\].own.n is a Map/,
    ],
    [
      prefetching(0.5),
      /the own prefetcher threw in epoch 0: prefetch takes a whole number of lines, and got 0.5/,
    ],
  ])("%#", async (hardware, message) => {
    const error = await simulate(policyWith(hardware)).catch((cause) => cause);
    expect([error.name, error.message]).toEqual(["PolicyError", expect.stringMatching(message)]);
  });

  it("if it takes another core's way, or bypasses an inclusive LLC", async () => {
    const masks = [{ type: "way-masks", masks: ["0x3", "0xc", "0x30"] }];
    const first = policyWith(
      { replacement: replacing({ victim: () => 0 }), enforcement: "way-mask" },
      masks,
    );
    await expect(simulate(first)).rejects.toThrow(/where the candidates are the ways (2, 3|4, 5)/);
    const none = policyWith({ replacement: replacing({ victim: () => -1 }) });
    await expect(simulate(none, { set: { "llc.inclusion": "inclusive" } })).rejects.toThrow(
      "-1 lets lines pass the LLC by, which an inclusive one cannot",
    );
  });

  it("if it is configured and has no method for that", async () => {
    const policy = policyWith({ replacement: myLru }, [], {
      1: [{ type: "configure", id: "my-lru", settings: {} }],
    });
    await expect(simulate(policy)).rejects.toThrow(
      "got a configure command in epoch 1: it has no configure method",
    );
  });
});

describe("hardware that cannot be is refused", () => {
  const monitor = (id) =>
    defineMonitor({ id, summary: "", reading: z.number(), create: () => ({ read: () => 0 }) });

  it.each([
    [{ monitors: [monitor("ipc")] }, "the id ipc is taken"],
    [{ monitors: [monitor("umon")] }, "the id umon is taken"],
    [{ monitors: [monitor("constructor")] }, "the id constructor is taken"],
    [{ monitors: [monitor("my-lru")], replacement: myLru }, "two of its parts have the id my-lru"],
    [{ monitors: [myLru] }, "must be a built-in id, or a value made by defineMonitor"],
    [{ replacement: "srip" }, 'there is no replacement "srip". Did you mean'],
    [
      { replacement: myLru, enforcement: "quasi-partition" },
      "would play no part under quasi-partition",
    ],
  ])("%#", async (hardware, message) => {
    const error = await simulate(policyWith(hardware)).catch((cause) => cause);
    expect([error.name, error.message]).toEqual(["InputError", expect.stringContaining(message)]);
  });

  it("as it is defined, if a field is wrong", () => {
    expect(() => monitor("two words")).toThrow("defineMonitor: id: must be a letter");
    expect(() => defineMonitor({ id: "a", summary: "", create() {} })).toThrow(
      "reading: must be a zod schema",
    );
  });

  it("on curves, which have no accesses", async () => {
    const cores = [{ curves: { apki: 10, llc: [5] } }];
    await expect(run({ cores, policy: policyWith({ monitors: [tally] }) })).rejects.toThrow(
      "the monitor tally cannot be derived",
    );
  });
});
