import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { run } from "waykeeper";
import { setup } from "xstate";
import { policies } from "../../../../controllers/policies/catalogue.js";
import { outlineOf } from "../../../../src/loop/accounts/outline.js";
import { KnownDiagram } from "../../../../src/output/report/diagram.js";
import { reportOn } from "../../../../src/output/report/report.js";
import { readLog, sandbox } from "../../../support/cli.js";
import * as logs from "../../../support/logs.js";
import { sum, times } from "../../../support/machine.js";
import { barriersFor, ON_THE_MACHINE } from "../../../support/policies.js";

const { path, write } = sandbox();
const report = (...paths) =>
  reportOn(
    paths.map((log) => ({ log })),
    { command: "", onWarnings: () => {} },
  );
const chartOf = ({ track }, id) => track.charts.find((chart) => chart.id === id);

const CURVES = { apki: 300, l1d: [60, 30, 20], l2: [14, 12], llc: [12, 9, 7, 5, 3, 1] };
const onCurves = (cores, options) =>
  run({ cores: times(cores, () => ({ curves: CURVES })), epoch: "1M", ...options });

const EXPLAINED =
  /^(keeper|ucp|way-a.*|(lp-)?pws|independent-resizing|coop-.*|scr-wtt|pcp|gcd-.*|cache-power-budgeting)$/;

describe.each(policies.map(({ id }) => id))("the report on %s", (policy) => {
  it("has the time in each state and the transitions of its log", async () => {
    const options = { policy, epochs: 30, log: path("log"), set: barriersFor(policy, 200_000) };
    const programs = { cores: [{ workload: "zipf" }, { workload: "stream" }], epoch: "5k" };
    await onCurves(policy === "gcd-mcr" ? 1 : 2, {
      ...options,
      ...(ON_THE_MACHINE.includes(policy) && programs),
    });
    const { header, epochs } = readLog(path("log"));
    const [{ statechart, track, notes, cores }] = (await report(path("log"))).runs;
    const named = (state) => state.replace(/core(\d)/g, (_, core) => cores[core]);
    expect(notes.filter((note) => note.includes("not shown"))).toEqual([]);
    expect(track.moments.map(({ decision }) => decision.to)).toEqual(
      epochs.map(({ state }) => named(state)),
    );
    if (EXPLAINED.test(policy))
      expect(
        track.moments.filter(
          ({ decision }) =>
            !/^\w.*\.$/.test(decision.reason ?? "") || /NaN|undefined/.test(decision.reason),
        ),
      ).toEqual([]);
    expect(statechart === undefined).toBe(header.initial.state === "uncontrolled");
    const during = [header.initial, ...epochs].map(({ state }) =>
      named(state).replaceAll(" #", "#").split(" "),
    );
    const total = sum(epochs.map(({ seconds }) => seconds));
    for (const { name: region, nodes } of statechart?.regions ?? []) {
      for (const { name, share } of nodes.filter(({ kind }) => kind === "state")) {
        const seconds = epochs.map((epoch, i) =>
          during[i].includes(region ? `${region.replace(" #", "#")}.${name}` : name)
            ? epoch.seconds
            : 0,
        );
        expect(share).toBeCloseTo(sum(seconds) / total, 9);
      }
    }
    for (const {
      decision: { from, to, arrows = [] },
    } of track.moments) {
      const entered = to.split(" ").filter((state) => !from.split(" ").includes(state));
      expect(
        arrows
          .map((arrow) => statechart.arrows[arrow].to)
          .join(" ")
          .split(" "),
      ).toEqual(expect.arrayContaining(entered));
    }
  });
});

describe("a report", () => {
  it.each([
    ["vantage", "lines", [15616, 15488].map((lines) => expect.closeTo(lines, -1))],
    ["sbp-fixed", "sets", [512, 512, 1024]],
    ["energy-classifier", "sets", [1024, 1024, 0]],
    ["bank-aware", "banks", [2, 2]],
    ["adaptive-block-pinning", "meanWays", [7, 7]],
    ["shadow-partition", "limits", [10, 10]],
    ["pipp", "promotion", [75, 75]],
  ])("on %s shows its %s", async (policy, id, first) => {
    const cores = [{ workload: "zipf" }, { workload: "stream" }];
    await run({ cores, policy, epoch: "5k", epochs: 2, log: path("shares") });
    const [page] = (await report(path("shares"))).runs;
    expect(chartOf(page, id).series.map(({ values }) => values[0])).toEqual(first);
    expect(chartOf(page, "ways").title).toBe("LLC held");
  });

  it("stacks the cores' ways under those that are gated, and has sizes, frequency and budget as logged", async () => {
    await onCurves(2, { policy: "fixed:llc=3,5,l2=2,mhz=1400", epochs: 2, log: path("fixed") });
    await onCurves(2, { policy: "cache-power-budgeting:watts=4", epochs: 2, log: path("budget") });
    const { runs } = await report(path("fixed"), path("budget"));
    const [fixed, budget] = ["fixed", "cache"].map((start) =>
      runs.find(({ name }) => name.startsWith(start)),
    );
    const first = (chart, key = "values") => chart.series.map((series) => series[key][0]);
    expect([first(chartOf(fixed, "ways")), first(chartOf(fixed, "ways"), "tops")]).toEqual([
      [3, 5, 8],
      [3, 8, 8],
    ]);
    expect([first(chartOf(fixed, "active")), first(chartOf(fixed, "frequency"))]).toEqual([
      [100, 100, 25, 50],
      [1400],
    ]);
    expect(first(chartOf(budget, "power"))).toEqual([
      expect.closeTo(readLog(path("budget")).epochs[0].energy.watts, 2),
      expect.any(Number),
      4,
    ]);
  });

  it("ranks logs of one mix against lru, and leaves others unranked", async () => {
    const cores = [
      { curves: { apki: 20, llc: [...times(11, () => 20), 0] } },
      { curves: { apki: 60, llc: [60] } },
    ];
    const [ucp, lru] = [
      await run({ cores, policy: "ucp", instructions: "50M", log: path("ucp") }),
      await run({ cores, instructions: "50M", log: path("lru") }),
    ];
    const speedups = ucp.cores.map(({ seconds }, i) => lru.cores[i].seconds / seconds);
    const { runs, baseline } = await report(path("lru"), path("ucp"));
    expect([baseline, ...runs.map(({ name }) => name)]).toEqual(["lru", "ucp", "lru"]);
    expect(runs[0].figures).toMatchObject({
      weightedSpeedup: expect.closeTo(sum(speedups), 9),
      fairness: expect.closeTo(Math.min(...speedups) / Math.max(...speedups), 9),
      joules: expect.closeTo(ucp.energy.joules, 9),
      ...ucp.control,
    });
    expect(await report(path("lru"), write("perf", logs.perfCsv()))).toMatchObject({
      baseline: undefined,
      notes: [expect.stringMatching(/not ranked/)],
    });
  });

  it("draws the states that a log has, where its policy is gone", async () => {
    await onCurves(1, { policy: "way-adaptable", epochs: 9, log: path("gone") });
    const renamed = readFileSync(path("gone"), "utf8").replace(
      '"policy":"way-adaptable"',
      '"policy":"mine","policyFile":"mine.ts"',
    );
    const [{ statechart, notes }] = (await report(write("gone", renamed))).runs;
    expect(notes).toContainEqual(expect.stringMatching(/give --policy mine.ts\.$/));
    expect(sum(statechart.arrows.map(({ count }) => count))).toBe(9);
    expect(statechart.arrows[0]).toMatchObject({ from: "s000", to: "s001" });
  });

  it.each([
    [logs.perfCsv(), ["ipc", "mpki", "power"], "CPU0"],
    [logs.pqosCsv(), ["occupancy", "ipc", "misses", "traffic"], "28-55,84-90"],
    [logs.gem5(), ["ipc", "mpki"], "cpu0"],
  ])("shows what a real machine's log has (%#)", async (text, charts, core) => {
    const [found] = (await report(write("real", text))).runs;
    expect([found.track.charts.map(({ id }) => id), found.cores[0]]).toEqual([charts, core]);
    expect(chartOf(found, "ipc").series[0].values).toEqual([1.2, 1.5, 1.8]);
  });

  it("stays under its size with many cores, ways and logs", async () => {
    await onCurves(32, {
      policy: "static",
      set: { "llc.ways": 64, "llc.size": "8MiB" },
      epochs: 300,
      log: path("wide"),
    });
    const data = await report(path("wide"), path("wide"));
    expect(JSON.stringify(data).length).toBeLessThan(4e6);
    expect(data.runs.map(({ name, track }) => [name, track.epochs, track.epochsEach > 1])).toEqual([
      ["static", 300, true],
      ["static #2", 300, true],
    ]);
  });
});

it("a nested statechart is drawn by its innermost states, with no two boxes overlapping", () => {
  const states = {
    idle: { on: { epoch: "busy" } },
    busy: {
      initial: "up",
      on: { epoch: "idle" },
      states: { up: { on: { epoch: "down" } }, down: {} },
    },
  };
  const { regions, arrows } = new KnownDiagram(
    outlineOf(setup({}).createMachine({ initial: "idle", states })).outline,
  ).data([]);
  const [{ nodes, size }] = regions;
  expect(nodes.map(({ name }) => name)).toEqual(["", "idle", "busy.up", "busy.down", "anywhere"]);
  expect(arrows.map(({ from, to, label }) => [from, to, label])).toEqual([
    ["idle", "busy.up", "epoch"],
    ["busy", "idle", "in busy: epoch"],
    ["busy.up", "busy.down", "epoch"],
  ]);
  for (const a of nodes) {
    const overlapping = nodes.filter((b) =>
      [0, 1].every((i) => 2 * Math.abs(a.at[i] - b.at[i]) < a.size[i] + b.size[i]),
    );
    expect([overlapping, a.at[0] < size[0], a.at[1] < size[1]]).toEqual([[a], true, true]);
  }
});
