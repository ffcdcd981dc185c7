import { readdirSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { bufferCount, delay, map } from "rxjs";
import { describe, expect, it, vi } from "vitest";
import { createMachine, emit } from "xstate";
import { definePolicy, PolicyError, repartitioning, run } from "../../../src/index.js";
import { toMermaid } from "../../../src/studies/explain/mermaid.js";
import { sandbox } from "../../support/cli.js";

const { write } = sandbox();

const CORES = [{ workload: "loop" }, { workload: "stream" }];

function policyWith(parts) {
  return definePolicy({ id: "mine", summary: "", hardware: { enforcement: "way-mask" }, ...parts });
}

async function epochsUnder(parts, options = {}) {
  const epochs = [];
  const method = { instructions: 3000, epoch: "1000instructions" };
  const onEpoch = (epoch) => epochs.push(epoch);
  const result = await run({
    cores: CORES,
    policy: policyWith(parts),
    onEpoch,
    ...method,
    ...options,
  });
  return { epochs, result };
}

const quotas = (allocate) => ({ statechart: ({ machine }) => repartitioning(machine, allocate) });
const chart = (config) => ({ statechart: () => createMachine(config) });

describe("the loop", () => {
  it("puts epoch n's commands in force in epoch n + 1, and counts what moved", async () => {
    const { epochs, result } = await epochsUnder(
      quotas(({ epoch }) => (epoch % 2 ? [8, 8] : [11, 5])),
    );
    expect(epochs.slice(0, 4).map(({ sample }) => sample.cores[0].mask)).toEqual([
      "0xff",
      "0x7ff",
      "0xff",
      "0x7ff",
    ]);
    const changes = epochs.length - 1;
    expect(result.control).toEqual({ reconfigurations: changes, waysMoved: 3 * changes });
  });

  it("counts the ways of a mask that only shifts", async () => {
    const masks = (list) => emit({ type: "way-masks", masks: list });
    const { result } = await epochsUnder(
      chart({
        entry: masks(["0xf", "0xf0"]),
        on: { epoch: { actions: masks(["0x1e", "0x1e0"]) } },
      }),
    );
    expect(result.control).toEqual({ reconfigurations: 1, waysMoved: 2 });
  });

  it("steps the statechart only when the pipeline gives a signal", async () => {
    const { epochs } = await epochsUnder({
      signals: () => bufferCount(2),
      ...quotas(() => [9, 7]),
    });
    expect(epochs.slice(0, 4).map(({ commands }) => commands.length)).toEqual([0, 1, 0, 1]);
  });

  it("logs nested and parallel states as text, and lets a statechart finish", async () => {
    const region = { initial: "a", states: { a: { on: { epoch: "b" } }, b: { type: "final" } } };
    const { epochs } = await epochsUnder(
      chart({ type: "parallel", states: { x: region, y: region } }),
    );
    expect(epochs.at(-1).state).toBe("x.b y.b");
  });

  const boom = () => {
    throw new Error("boom");
  };
  const inEpoch2 = ({ epoch }) => (epoch === 2 ? boom() : [8, 8]);

  it.each([
    ["an allocator", quotas(inEpoch2), "policy mine threw in epoch 2: boom"],
    [
      "a signal",
      { signals: () => map(inEpoch2), ...quotas((ways) => ways) },
      "threw in epoch 2: boom",
    ],
    ["an action", chart({ on: { epoch: { actions: boom } } }), "threw in epoch 0: boom"],
    ["a guard", chart({ on: { epoch: { guard: boom } } }), /threw in epoch 0: .*guard.* boom$/],
    ["an entry", chart({ entry: boom }), "threw before the first epoch: boom"],
    ["a context", chart({ context: boom }), "threw before the first epoch: boom"],
    ["a refusal", { refuse: boom }, "threw before the first epoch: boom"],
    ["a change to its sample", quotas(({ cores }) => cores[0].umon.hits.fill(0)), "read only"],
    ["a timer", chart({ after: { 10: {} } }), "count epochs instead"],
    [
      "an endless loop",
      chart({ initial: "a", states: { a: { always: "b" }, b: { always: "a" } } }),
      "Infinite loop",
    ],
    [
      "a BigInt mask",
      chart({ entry: emit({ type: "way-masks", masks: [1n, 2n] }) }),
      /illegal command.*hexadecimal text/,
    ],
    ["its command", quotas(() => [16, 1]), /illegal command in epoch 0.*add up to 17/],
  ])("names the policy and the epoch for a fault in %s", async (_, parts, message) => {
    const failure = epochsUnder(parts);
    await expect(failure).rejects.toThrow(message);
    await expect(failure).rejects.toBeInstanceOf(PolicyError);
  });

  it("refuses a signal that comes after its epoch", async () => {
    const parts = { signals: () => delay(0), ...quotas(() => [8, 8]) };
    await expect(epochsUnder(parts, { instructions: "1G" })).rejects.toThrow("must be synchronous");
  });

  it("stops the plant and closes its files when aborted", async () => {
    const trace = write("long.din", "2 abc\n0 def0\n".repeat(400_000));
    const openFiles = () => readdirSync("/dev/fd").length;
    await run({ cores: [{ trace }], instructions: 10 });
    await setTimeout(50);
    const before = openFiles();
    const stop = new AbortController();
    const onEpoch = vi.fn(() => stop.abort(new Error("enough")));
    const options = { cores: [{ trace }, { trace }], epoch: 100, signal: stop.signal, onEpoch };
    await expect(run(options)).rejects.toThrow("enough");
    await vi.waitFor(() => expect(openFiles()).toBeLessThanOrEqual(before));
    expect(onEpoch).toHaveBeenCalledTimes(1);
  });
});

describe("a drawn statechart", () => {
  it("has nested states, guards and actions by name", () => {
    const machine = createMachine({
      entry: "begin",
      initial: "on",
      states: {
        on: {
          initial: "low",
          states: {
            low: { on: { epoch: { guard: "isBusy", target: "high", actions: "grow" } } },
            high: {},
          },
          always: { guard: "isIdle", target: "off" },
        },
        off: { entry: "gate" },
      },
    });
    expect(
      toMermaid(machine)
        .split("\n")
        .map((line) => line.trim()),
    ).toEqual([
      "stateDiagram-v2",
      "[*] --> on: / begin",
      "state on {",
      "[*] --> on_low",
      'state "low" as on_low',
      'state "high" as on_high',
      "on_low --> on_high: epoch [isBusy] / grow",
      "}",
      "off: off",
      "off: entry / gate",
      "on --> off: [isIdle]",
    ]);
  });
});
