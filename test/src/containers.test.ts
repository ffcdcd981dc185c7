import { execFileSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { Trace } from "../../src/traces/trace.js";
import { sandbox } from "../support/cli.js";
import { times } from "../support/machine.js";
import { tool } from "../support/needs.js";
import { passOf } from "../support/traces.js";

const { write, json, waykeeper } = sandbox();

const TEXT = times(
  90_000,
  (i) => `${i % 3} ${(Math.imul(i, 40503) & 0xfffff).toString(16)}\n`,
).join("");
const WITHOUT_XZ = { env: { PATH: "" } };

const xz = (context, input) => execFileSync(tool(context, "xz"), ["-0"], { input });
const countsOf = (trace, options?) => {
  const { name, ...counts } = json(["run", "--trace", trace], options).cores[0];
  return counts;
};

describe("a compressed trace", () => {
  it("gives the plain one's result, whatever its name, also in two joined parts", (context) => {
    const plain = countsOf(write("plain.xz", TEXT));
    const parts = [TEXT.slice(0, 1001), TEXT.slice(1001)];
    expect(plain.instructions).toBe(30_000);
    expect(countsOf(write("a.din", Buffer.concat(parts.map((part) => gzipSync(part)))))).toEqual(
      plain,
    );
    const joined = write("b.gz", Buffer.concat(parts.map((part) => xz(context, part))));
    expect(countsOf(joined)).toEqual(plain);
    expect(countsOf(joined, WITHOUT_XZ)).toEqual(plain);
    expect(countsOf(joined, { env: { ...process.env, TMPDIR: "/no/such/folder" } })).toEqual(plain);
    expect(countsOf("-", { input: xz(context, TEXT) })).toEqual(plain);
  });

  it.for([
    ["gzip", {}],
    ["xz", {}],
    ["xz", WITHOUT_XZ],
  ])("in %s is refused when cut or damaged (%#)", ([kind, options], context) => {
    const whole = kind === "xz" ? xz(context, TEXT) : gzipSync(TEXT);
    const damaged = Buffer.from(whole).fill(0x55, whole.length - 40, whole.length - 4);
    for (const bytes of [
      whole.subarray(0, whole.length >> 1),
      whole.subarray(0, -3),
      whole.subarray(0, 8),
      damaged,
    ]) {
      const { status, stdout, stderr } = waykeeper(
        ["run", "--trace", write("cut", bytes)],
        options,
      );
      expect([status, stdout]).toEqual([2, ""]);
      expect(stderr).toMatch(/^waykeeper: .*cut( is cut short or damaged|, line \d+).*\n$/);
    }
  });
});

describe("a trace that restarts", () => {
  it.each([0, 1e6])("gives the same references again when %i of them may be kept", async (keep) => {
    const trace = await Trace.open(write("again.gz", gzipSync(TEXT.slice(0, 60_000))), { keep });
    const first = await passOf(trace);
    expect(first.length).toBeGreaterThan(5000);
    expect([await passOf(trace), await passOf(trace)]).toEqual([first, first]);
  });

  it("can come from a pipe only while it is short", () => {
    const args = ["run", "--trace", "-", "--instructions", "200k"];
    expect(json(args, { input: TEXT }).cores[0].restarts).toBe(6);
    expect(waykeeper(args, { input: TEXT.repeat(4) }).stderr).toContain(
      "a pipe cannot start again",
    );
  });
});
