import { rmSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { flatten } from "../../../src/base/settings/settings.js";
import { WorkerQueue } from "../../../src/engine/worker-queue.js";
import { SegmentCache } from "../../../src/runs/segments/cache.js";
import { segmentKeys } from "../../../src/runs/segments/keys.js";
import { simulate } from "../../../src/runs/simulate.js";
import { plan } from "../../../src/setup/plan.js";
import { jobsAlone } from "../../../src/studies/compare/compare.js";
import { sandbox } from "../../support/cli.js";
import { times } from "../../support/machine.js";

const { write, json } = sandbox();
const SMALL = { "llc.size": "16KiB", "l2.size": "4KiB", "l1d.size": "1KiB" };
const lines = (count) =>
  times(
    count,
    (i) => `2 ${(4 * (i % 900)).toString(16)}\n${i % 2} ${((i % 311) * 832).toString(16)}\n`,
  ).join("");

function jobsOf(cores, policies, options = {}, settings = {}) {
  const given = (values) => flatten(values, () => "test");
  return plan(
    {
      cores,
      settings: given({ ...SMALL, ...settings }),
      options: given({ epoch: "5k", ...options }),
    },
    policies,
  );
}

const runFrom = (cache, job, record, signal?) =>
  cache.serve(job, { record, signal }, (open) => simulate(job, { open, signal }));

describe("a cache of segments", () => {
  it("serves later policies and the runs alone, without the trace, and with the same results", async () => {
    const trace = write("gone.din", lines(5000));
    const jobs = await jobsOf(
      [{ trace }, { workload: "zipf:size=64KiB" }, { trace }],
      ["lru", "ucp", "keeper"],
      { instructions: "4k" },
    );
    const all = [...jobs, ...jobsAlone(jobs[0])];
    const expected = await Promise.all(all.map((job) => simulate(job)));
    const cache = new SegmentCache();
    const results = [await runFrom(cache, all[0], true)];
    rmSync(trace);
    for (const job of all.slice(1)) results.push(await runFrom(cache, job, false));
    cache.clear();
    expect(results).toEqual(expected);
    await expect(runFrom(cache, all[0], false)).rejects.toThrow(/gone\.din/);
  });

  it("gives a short run no remark on what only a longer one has reached", async () => {
    const trace = write("late.din", `${lines(20_000)}4 0\n${lines(10)}`);
    const [[long], [short]] = await Promise.all(
      [{}, { instructions: 500 }].map((options) => jobsOf([{ trace }], ["lru"], options)),
    );
    const cache = new SegmentCache();
    const notes = [];
    for (const job of [long, short, long])
      notes.push((await runFrom(cache, job, true)).notes.join());
    cache.clear();
    expect(notes.map((text) => text.includes("flush"))).toEqual([true, false, true]);
  });

  it.each([0, 30_000])("loses only time when it has room for %i bytes", async (room) => {
    const jobs = await jobsOf([{ workload: "sort" }, { workload: "stream" }], ["lru", "ucp"], {
      instructions: "40k",
    });
    const cache = new SegmentCache(() => room);
    for (const job of jobs) expect(await runFrom(cache, job, true)).toEqual(await simulate(job));
    expect(cache.files.size).toBe(0);
  });

  it("tells each run of a fault in the trace, and stops when asked", async () => {
    const [job] = await jobsOf([{ trace: write("bad.din", `${lines(20_000)}7 7\n`) }], ["lru"]);
    const cache = new SegmentCache();
    for (const _ of [1, 2]) await expect(runFrom(cache, job, true)).rejects.toThrow(/line 40001/);
    const stop = new AbortController();
    const run = runFrom(cache, job, true, stop.signal);
    stop.abort(new Error("enough"));
    await expect(run).rejects.toThrow("enough");
    expect(cache.files.size).toBe(0);
  });

  it("shares no segments between other seeds, cores, private caches, measured instructions or needs of PCs", async () => {
    const keysOf = async (...given) =>
      segmentKeys((await jobsOf([{ workload: "zipf" }], ...given))[0]);
    const usual = await keysOf(["lru"]);
    expect(await keysOf(["ucp"], {}, { "llc.ways": 4, "core.mshrs": 2 })).toEqual(usual);
    for (const other of [
      [["lru"], { seed: 2 }],
      [["lru"], {}, { "l2.ways": 2 }],
      [["lru"], {}, { "core.rob": 64 }],
      [["lru"], {}, { "branches.predictor": "bimodal" }],
      [["lru"], {}, { "paging.tlbs": true }],
      [["lru"], { warmup: 7 }],
      [["lru"], { instructions: 7 }],
      [["ship"]],
    ])
      expect(await keysOf(...other)).not.toEqual(usual);
  });
});

it("compare gives what run gives, for policies that share segments and those that cannot", () => {
  const policies = ["lru", "ship", "hawkeye", "pws", "mlp-dcp"];
  const mix = `--workload btree --trace ${write("a.din", lines(3000))} --instructions 10k --epoch 5k --set llc.size=16KiB --set l2.size=4KiB`;
  const { results } = json(`compare ${mix} --jobs 1 --policy ${policies}`);
  expect(results.map(({ metrics, ...result }) => result)).toEqual(
    policies.map((policy) => json(`run ${mix} --policy ${policy}`)),
  );
});

describe("the worker queue", () => {
  /** Each task is the letters of its segments. Gives each thread's tasks, with a star where it records. */
  async function orderOf(count, tasks) {
    const [queue, done] = [new WorkerQueue(count), times(count, () => [])];
    const take = (keys) =>
      queue.take([...keys], async ({ index }, record) =>
        done[index].push(keys + (record ? "*" : "")),
      );
    await Promise.all(tasks.split(" ").map(take));
    return done.map((own) => own.join(" "));
  }

  it("give each mix to one thread, with its runs alone", async () => {
    expect(await orderOf(2, "ab ab a b cd cd c d")).toEqual(["ab* ab a b", "cd* cd c d"]);
  });

  it("share one mix among all threads", async () => {
    expect(await orderOf(2, "ab ab ab ab")).toEqual(["ab* ab", "ab* ab"]);
  });

  it("record nothing that too few waiting tasks can use", async () => {
    expect(await orderOf(3, "ab ab ab")).toEqual(["ab", "ab", "ab"]);
    expect(await orderOf(3, "ab ab ab a b")).toEqual(["ab a", "ab b", "ab"]);
    expect(await orderOf(1, "ab cd")).toEqual(["ab cd"]);
  });
});
