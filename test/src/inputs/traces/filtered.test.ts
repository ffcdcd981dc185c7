import { existsSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SegmentWriter } from "../../../../hw/core/segment-writer.js";
import { SegmentDecoder } from "../../../../src/inputs/traces/filtered/decoder.js";
import { SegmentEncoder } from "../../../../src/inputs/traces/filtered/encoder.js";
import * as arbitrary from "../../../support/arbitraries.js";
import { ROOT, sandbox } from "../../../support/cli.js";
import { programOf, simulate } from "../../../support/machine.js";
import { data } from "../../../support/needs.js";

const { path, write, waykeeper, json } = sandbox();

/** A program's segments, each through the encoder and the decoder. */
function throughTheFormat(trace, description) {
  const writer = new SegmentWriter(description, programOf(trace, description), 1, [], true);
  const encoder = new SegmentEncoder(description.line);
  const decoder = new SegmentDecoder(description.line, expect.unreachable);
  return {
    filtered: false,
    async next() {
      const segment = await writer.next();
      if (!segment) return undefined;
      encoder.add(segment);
      decoder.start(encoder.take());
      return decoder.next();
    },
  };
}

it("stored events give every epoch of a live run, on any machine", async () => {
  await fc.assert(
    fc.asyncProperty(arbitrary.workedMachine, arbitrary.clock, async (worked, clock) => {
      const { command, traces } = worked;
      const llc = { ...worked.description.llc, inclusion: "non-inclusive" };
      const description = { ...worked.description, llc };
      const programs = traces.map((trace) => ({ segments: throughTheFormat(trace, description) }));
      const live = await simulate(description, traces, { command, clock });
      const stored = await simulate(description, traces, { command, clock, programs });
      expect(stored.epochs).toEqual(live.epochs);
    }),
    { numRuns: 40 },
  );
});

describe("a run from filtered traces equals the run from their sources", () => {
  const MACHINE = "--machine champsim --set l2.size=64KiB";
  const names = ["spmv", "sqlite"];
  const traces = (ending) => names.map((name) => `--trace ${name}.${ending}`).join(" ");

  it.for([
    "--policy ucp --set llc.size=256KiB",
    "--policy ship --set llc.size=128KiB --set llc.ways=8",
    "--policy keeper --set core.mhz=2000 --set llc.size=256KiB --warmup 50k --instructions 100k",
  ])("%s", (flags, context) => {
    for (const name of names.filter((each) => !existsSync(path(`${each}.wkf`)))) {
      const source = data(context, `timing/${name}.champsimtrace.xz`);
      json(["convert", source, "--instructions", "200k", "-o", `${name}.wkt`]);
      json(`convert ${name}.wkt --filter --passes 8 ${MACHINE} -o ${name}.wkf`);
    }
    const [whole, filtered] = ["wkt", "wkf"].map((ending) =>
      json(`run ${traces(ending)} ${MACHINE} --epoch 50k ${flags}`),
    );
    expect(filtered).toEqual(whole);
  });
});

describe("a filtered trace is refused", () => {
  const SAMPLE = `${ROOT}/test/samples/v1/trace.wkf`;

  it.each([
    [
      "--set l2.size=128KiB",
      /core with l2.size=262144, and this one has l2.size=131072.*its source/,
    ],
    ["--set core.rob=64", /core.rob=128.*core.rob=64/],
    ["--set l2=none", /an l2, and this one has l2=none/],
    ["--set llc.inclusion=inclusive", /inclusive LLC changes what the private caches hold/],
    ["--policy pws", /the policy resizes the L1D. Run its source/],
  ])("with %s", (flags, reason) => {
    const { status, stderr } = waykeeper(["run", "--trace", SAMPLE, ...flags.split(" ")]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(reason)]);
  });

  it("if it is cut, or has a changed byte", () => {
    const bytes = readFileSync(SAMPLE);
    const changed = Buffer.from(bytes);
    changed[bytes.length - 60] ^= 1;
    for (const content of [bytes.subarray(0, -1), bytes.subarray(0, 40), changed]) {
      write("damaged.wkf", content);
      const { status, stderr } = waykeeper("run --trace damaged.wkf");
      expect([status, stderr]).toEqual([2, expect.stringContaining("filter it again")]);
    }
  });
});

it("the sample of version 1 runs as its source does", () => {
  const [whole, filtered] = ["wkt", "wkf"].map((ending) =>
    json(["run", "--trace", `${ROOT}/test/samples/v1/trace.${ending}`]),
  );
  expect(filtered.cores).toEqual(whole.cores);
});
