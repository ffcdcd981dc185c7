import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SegmentWriter } from "../../../../hw/core/segment-writer.js";
import { SegmentDecoder } from "../../../../src/inputs/traces/filtered/decoder.js";
import { SegmentEncoder } from "../../../../src/inputs/traces/filtered/encoder.js";
import * as arbitrary from "../../../support/arbitraries.js";
import { ROOT, sandbox } from "../../../support/cli.js";
import { programOf, simulate } from "../../../support/machine.js";

const { write, waykeeper, json } = sandbox();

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
