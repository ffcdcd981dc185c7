import { statSync } from "node:fs";
import { expect, it } from "vitest";
import { ROOT, sandbox } from "../../support/cli.js";

const { write, waykeeper, json } = sandbox();

const shipped = () => json("list workloads").workloads.filter(({ missCurve }) => missCurve);

it("at least ten programs of 50 M instructions are shipped, in 20 MB", () => {
  const programs = shipped();
  expect(programs.filter(({ instructions }) => instructions >= 50e6).length).toBeGreaterThan(9);
  const bytes = programs.map(({ id }) => statSync(`${ROOT}/suite/${id}.wkf`).size);
  expect(bytes.reduce((a, b) => a + b)).toBeLessThan(20e6);
});

it("a listed miss curve is what a run gives", () => {
  const { size, mpki } = shipped().find(({ id }) => id === "real-graphviz").missCurve[2];
  const [core] = json(`run --workload real-graphviz --set llc.size=${size}`).cores;
  expect(core).toMatchObject({ name: "real-graphviz", instructions: 50e6 });
  expect((1000 * core.llc.misses) / core.instructions).toBeCloseTo(mpki, 2);
});

it("a sweep takes them in its pool and in its mixes", () => {
  write("real.yaml", "sweep: { programs: [real-jq], mixes: [[real-jq, real-lua, loop]] }");
  const { mixes } = json("sweep real.yaml --policy static --instructions 100k --out study");
  expect(mixes).toMatchObject([{ programs: ["real-jq", "real-lua", "loop"] }]);
});

it.each([
  ["--workload real-xz:size=1MiB", "takes no parameters"],
  ["--workload loop+real-xz", "cannot be a phase"],
  ["--workload real-xy", "Did you mean real-xz?"],
  ["--workload real-xz --set l2=none", "record --suite DIR xz"],
])("run %s is refused", (flags, reason) => {
  const { status, stderr } = waykeeper(`run ${flags}`);
  expect([status, stderr]).toEqual([2, expect.stringContaining(reason)]);
});
