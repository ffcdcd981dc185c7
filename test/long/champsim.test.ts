// The figures of docs/validation.md. ChampSim's own are in timing/champsim.csv.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { run } from "waykeeper";
import { sum } from "../support/machine.js";
import { data } from "../support/needs.js";

function rowsOf(context) {
  const [names, ...lines] = readFileSync(data(context, "timing/champsim.csv"), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return lines.map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]])));
}

const ipcs = new Map();

async function ipcsOf(context, traces, config) {
  const [kib, policy = "lru"] = config.split("-");
  const key = `${traces} ${config}`;
  if (!ipcs.has(key)) {
    const { cores } = await run({
      cores: traces.map((name) => ({ trace: data(context, `timing/${name}.champsimtrace.xz`) })),
      ...{ machine: "champsim", policy, warmup: "1M", instructions: "1M" },
      set: { "l2.size": "128KiB", "llc.size": `${kib}KiB` },
    });
    ipcs.set(
      key,
      cores.map(({ ipc }) => ipc),
    );
  }
  return ipcs.get(key);
}

/** The rows of one core that pass a test, each with our IPC. */
async function alone(context, isWanted) {
  const rows = rowsOf(context).filter(({ mix, config }) => !mix && isWanted(config));
  for (const row of rows) [row.ours] = await ipcsOf(context, [row.trace], row.config);
  return rows;
}

/** Per trace: the ratio of its IPC in one configuration to that in another, ours and ChampSim's. */
async function gains(context, over, under) {
  const bases = await alone(context, (config) => config === under);
  return (await alone(context, (config) => config === over)).map(({ trace, ipc, ours }) => {
    const base = bases.find((row) => row.trace === trace);
    return { ours: ours / base.ours, theirs: ipc / base.ipc };
  });
}

it("IPC on one core is within 6% of ChampSim's on average, and 15% at worst", async (context) => {
  const rows = await alone(context, (config) => /^\d+$/.test(config));
  const errors = rows.map(({ ours, ipc }) => Math.abs(ours / ipc - 1));
  expect(errors).toHaveLength(31);
  expect(sum(errors) / errors.length).toBeLessThan(0.06);
  expect(Math.max(...errors)).toBeLessThan(0.15);
}, 300_000);

it("the gain from 256 KiB to 2 MiB is within 3.5% on average", async (context) => {
  const errors = (await gains(context, "2048", "256")).map(({ ours, theirs }) =>
    Math.abs(ours / theirs - 1),
  );
  expect(errors).toHaveLength(13);
  expect(sum(errors) / errors.length).toBeLessThan(0.035);
}, 300_000);

it("SRRIP's gain over LRU is within 2 points", async (context) => {
  const pairs = await gains(context, "256-srrip", "256");
  expect(pairs).toHaveLength(3);
  for (const { ours, theirs } of pairs) expect(Math.abs(ours - theirs)).toBeLessThan(0.02);
});

it("each core of a mix is within 14%", async (context) => {
  const rows = rowsOf(context).filter(({ mix }) => mix);
  expect(rows).toHaveLength(8);
  for (const { mix, cpu, config, ipc } of rows) {
    const ours = (await ipcsOf(context, mix.split("+"), config))[cpu];
    expect(Math.abs(ours / ipc - 1), `${mix} at ${config} KiB`).toBeLessThan(0.14);
  }
});
